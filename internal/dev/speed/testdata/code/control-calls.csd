; A recursive opcode inside a feedback loop, called in every period.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

opcode Sum, k, ki
  kx, inum xin
  if inum > 0 then
    ky Sum kx * .9, inum - 1
  else
    ky = 0
  endif
  xout kx + ky
endop

instr 1
  kb init 0
  kb = sin(Sum(kb + .1, 20))
  out a(kb)
endin
</CsInstruments>
<CsScore>
i1 0 600
</CsScore>
</CsoundSynthesizer>
