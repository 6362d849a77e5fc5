; Three chains in parallel make the formants of a vowel.
; Each carrier is the harmonic nearest a formant. The modulator, at the pitch, spreads it over its neighbours.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  kcps = 110 * (1 + poscil:k(.008, 5.5))
  amodulator poscil .6, kcps
  afirst ap~ poscil:a(1, kcps * round(p4 / 110)), amodulator, 6
  asecond ap~ poscil:a(.5, kcps * round(p5 / 110)), amodulator, 4
  athird ap~ poscil:a(.2, kcps * round(p6 / 110)), amodulator, 3
  out (afirst + asecond + athird) * linen:a(.25, .05, p3, .1)
endin
</CsInstruments>
<CsScore>
;  start length formants
i1 0     1      700 1100 2600 ; ah
i1 +     1      300 2200 3000 ; ee
i1 +     1      400 800  2600 ; oh
</CsScore>
</CsoundSynthesizer>
