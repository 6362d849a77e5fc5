; The built-in DFM and HFM on a recording (-i).
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 2
nchnls_i = 1
0dbfs = 1

instr 1
  asig inch 1
  adelay DFM asig, 1, 1.5, 1
  ahet HFM asig, 1, 5, 2
  outs adelay, ahet
endin
</CsInstruments>
<CsScore>
f1 0 16384 20 2
f2 0 16384 10 1
i1 0 120
</CsScore>
</CsoundSynthesizer>
