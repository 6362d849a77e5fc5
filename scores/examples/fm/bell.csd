; Chowning's bell: 100 Hz against 280 Hz, with the index falling from 6 to 0.
; The partials, 100 +- 280k Hz, fit no harmonic series that the ear can follow. The high ones die
; first, and the hum of the carrier is left. A smaller bell answers.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  ; A curve of -4 falls fast at first, like a struck thing, and still reaches 0.
  adecay transeg 1, p3, -4, 0
  aindex = 6 * adecay
  amodulator pmosc aindex, 2.8 * p4, 0
  out pmosc(p5 * adecay * linseg:a(0, .002, 1), p4, amodulator)
endin
</CsInstruments>
<CsScore>
;  start length carrier amplitude
i1 0     6      100     .6
i1 2.5   3.5    300     .3
</CsScore>
</CsoundSynthesizer>
