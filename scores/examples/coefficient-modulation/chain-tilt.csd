; The modulation is even along the chain, then fades toward its end, then reverses half way.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  aout ap~ poscil:a(linen:a(.25, .02, p3, .05), 330), poscil:a(.8, 165), 40, p4
  out aout
endin
</CsInstruments>
<CsScore>
;  start length tilt
i1 0     1      0
i1 +     1      1
i1 +     1      2
</CsScore>
</CsoundSynthesizer>
