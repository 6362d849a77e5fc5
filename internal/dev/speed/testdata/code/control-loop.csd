; A loop over an array in every period.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  ka[] init 64
  kn = 0
  while kn < 64 do
    ka[kn] = ka[(kn + 1) % 64] * .5 + kn * .01
    kn += 1
  od
  out a(ka[0])
endin
</CsInstruments>
<CsScore>
i1 0 120
</CsScore>
</CsoundSynthesizer>
