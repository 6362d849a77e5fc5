; Calls at init time, one of them recursive.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

opcode Mtof, i, ii
  inum, ib xin
  xout ib * 2 ^ ((inum - 69) / 12)
endop

opcode Gcd, i, ii
  ia, ib xin
  if ib == 0 then
    ir = ia
  else
    ir Gcd ib, ia % ib
  endif
  xout ir
endop

instr 1
  i1 = 0
  isum = 0
  while i1 < 1000000 do
    isum += Mtof(i1 % 100, 440) + Gcd(i1, 360)
    i1 += 1
  od
  print isum
endin
</CsInstruments>
<CsScore>
i1 0 .01
</CsScore>
</CsoundSynthesizer>
