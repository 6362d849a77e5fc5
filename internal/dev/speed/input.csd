; Two minutes of a breathy melody, as the input of pieces that read one.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  kvibrato oscili .005, 5
  atone oscili .3, cpsmidinn(p4) * (1 + kvibrato), 1
  abreath rand .01
  out linen:a(atone + abreath, .05, p3, .1)
endin
</CsInstruments>
<CsScore>
f1 0 8192 10 1 .4 .2 .1 .05
{ 120 N
i1 $N 1 [60 + ($N * 5) % 17]
}
</CsScore>
</CsoundSynthesizer>
