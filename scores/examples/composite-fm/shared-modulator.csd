; Carriers that share one modulator: a sung vowel.
; The modulator is at the pitch. Each carrier sits on the harmonic nearest to a formant, and gets a
; small cluster of sidebands, so the peaks of "ah" stay in place while the tune moves.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = cpspch(p4)
  acps = icps * (1 + poscil:a(linseg:k(0, .4, .012), 5.5))
  amodulator pmosc 1, acps, 0
  avoice pmosc .2, acps, .3 * amodulator
  afirst pmosc .25, acps * round(750 / icps), .8 * amodulator
  asecond pmosc .12, acps * round(1200 / icps), .6 * amodulator
  athird pmosc .04, acps * round(2800 / icps), 1.2 * amodulator
  out (avoice + afirst + asecond + athird) * linen:a(1, .08, p3, .12)
endin
</CsInstruments>
<CsScore>
i1 0 .7  7.02
i1 + .7  7.09
i1 + .35 7.07
i1 + .35 7.06
i1 + 1.5 7.02
</CsScore>
</CsoundSynthesizer>
