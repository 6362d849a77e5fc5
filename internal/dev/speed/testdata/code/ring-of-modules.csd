; Modules at ksmps 2 that feed back into each other in a true ring.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 2
nchnls = 1
0dbfs = 1
zakinit 8, 1

instr 1
  zaw oscili:a(.5, p4 * (1 + .3 * zar(p5))), p6
endin

instr 2
  zaw tone(zar(p4) * .6 + zar(p5) * .4, 2000), p6
endin

instr 3
  out zar(p4)
endin
</CsInstruments>
<CsScore>
i1 0 60 110 5 1
i1 0 60 165 1 2
i1 0 60 220 2 3
i2 0 60 1 2 4
i2 0 60 3 4 5
i3 0 60 5
</CsScore>
</CsoundSynthesizer>
