; Make a sound longer or shorter, and keep its pitch.
; A phase-locked vocoder: the first choice for chords and mixes. For one voice, try psola.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define FACTOR #2#    ; @curve 0.05..100 length of the output over that of the input
#define SEMITONES #0# ; @curve -36..36 transposition
#define WINDOW #0#    ; @number 0..1 seconds analysed at once; 0 chooses from the sound

#define LENGTH #$FACTOR# ; @length

instr 1
  p3 = filelen("-i") * $LENGTH
  aout[] timestretch "-i", $FACTOR, semitone($SEMITONES), 0, 1, 0, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
