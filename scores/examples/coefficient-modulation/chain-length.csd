; One allpass stage and then 70, as the modulation deepens to 0.99.
; One stage gives a few sidebands around the 1000 Hz carrier. The length of the chain sets how far they
; can spread, and the depth how much of that band is filled.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  acarrier poscil linen:a(.15, .02, p3, .05), 1000
  amodulator poscil linseg:a(0, .2, 0, p3 - .4, .99), 100
  aout ap~ acarrier, amodulator, p4
  out aout
endin
</CsInstruments>
<CsScore>
;  start length stages
i1 0     2      1
i1 +     2      70
</CsScore>
</CsoundSynthesizer>
