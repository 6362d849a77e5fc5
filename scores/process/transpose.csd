; Change the pitch of a sound, and keep its length.
; The formants move with the pitch, as on a faster tape; psola keeps them in place.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define SEMITONES #7# ; @curve -36..36 transposition
#define WINDOW #.05#  ; @number 0.005..1 seconds analysed at once: less for drums and speech, more for chords and bass

instr 1
  p3 = filelen("-i")
  aout[] timestretch "-i", 1, semitone($SEMITONES), 0, 1, 0, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
