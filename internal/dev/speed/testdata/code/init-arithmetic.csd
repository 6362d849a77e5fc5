; A loop of arithmetic and branches at init time.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  i1 = 0
  isum = 0
  while i1 < 15000000 do
    ix = i1 * .001 + 1
    if ix > 500 then
      isum += ix * ix / (ix + 1)
    else
      isum -= ix
    endif
    i1 += 1
  od
  print isum
endin
</CsInstruments>
<CsScore>
i1 0 .01
</CsScore>
</CsoundSynthesizer>
