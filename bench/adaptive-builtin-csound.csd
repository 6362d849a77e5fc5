; The work of adaptive-builtin.csd by Csound's fastest way: one tracker, at the control rate. Its sound differs.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 2
nchnls_i = 1
0dbfs = 1

instr 1
  asig inch 1
  kcps, kdb ptrack asig, 512
  kcps limit kcps, 30, 4000
  amilliseconds oscili 1500 / ($M_PI * kcps), kcps, 1
  adelay vdelay3 asig, amilliseconds + 2000 / sr, 50
  ahet = asig * cos(oscili:a(5, kcps, 2))
  outs adelay, ahet
endin
</CsInstruments>
<CsScore>
f1 0 16384 20 2
f2 0 16384 10 1
i1 0 120
</CsScore>
</CsoundSynthesizer>
