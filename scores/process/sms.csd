; Model a sound as sine waves plus noise, and change its time, its pitch or their balance.
; Breath and bow stay noise however far it is stretched. --sines 0 plays only them.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define FACTOR #1#      ; @curve 0.05..100 length of the output over that of the input
#define SEMITONES #0#   ; @curve -36..36 transposition
#define SINES #1#       ; @curve 0..10 gain of the sine waves
#define NOISE #1#       ; @curve 0..100 gain of the noise
#define PROMINENCE #12# ; @curve 0..60 dB by which a peak must stand out to be a sine wave
#define WINDOW #.05#    ; @number 0.005..1 seconds analysed at once: less for drums and speech, more for chords and bass

#define LENGTH #$FACTOR# ; @length

instr 1
  p3 = filelen("-i") * $LENGTH
  aout[] sms "-i", $FACTOR, semitone($SEMITONES), $SINES, $NOISE, $PROMINENCE, 500, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
