; Loops over an array at init time.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  ia[] init 3000
  ia[0] = 1
  i1 = 0
  while i1 < 3000 do
    i2 = 1
    while i2 < 3000 do
      ia[i2] = ia[i2 - 1] * .5 + ia[i2] * .25
      i2 += 1
    od
    i1 += 1
  od
  print ia[99]
endin
</CsInstruments>
<CsScore>
i1 0 .01
</CsScore>
</CsoundSynthesizer>
