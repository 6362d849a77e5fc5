; Rebuild a sound from its loudest partials, as sine waves.
; With a few partials it turns glassy, and noise becomes a twitter.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define PARTIALS #500# ; @curve 1..2000 the most sine waves at once
#define FACTOR #1#     ; @curve 0.05..100 length of the output over that of the input
#define SEMITONES #0#  ; @curve -36..36 transposition
#define WINDOW #.05#   ; @number 0.005..1 seconds analysed at once: less for drums and speech, more for chords and bass

#define LENGTH #$FACTOR# ; @length

instr 1
  p3 = filelen("-i") * $LENGTH
  aout[] sms "-i", $FACTOR, semitone($SEMITONES), 1, 0, 0, $PARTIALS, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
