; Change the pitch of a sound, and keep its length.
; The formants move with the pitch, as on a faster tape, unless --formants keeps them.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define SEMITONES #7# ; @curve -36..36 transposition
#define FORMANTS #0#  ; @switch keep the formants where they are
#define WINDOW #0#    ; @number 0..1 seconds analysed at once; 0 chooses from the sound

instr 1
  p3 = filelen("-i")
  aout[] timestretch "-i", 1, semitone($SEMITONES), 0, 1, 0, $WINDOW, $FORMANTS
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
