; A loop that builds a table at init time.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1
gi1 ftgen 1, 0, 65536, -2, 0

instr 1
  i1 = 0
  loop:
  ix = sin(i1 * .001) + table:i(i1 % 65536, 1) * .5
  tableiw ix, i1 % 65536, 1
  loop_lt i1, 1, 8000000, loop
endin
</CsInstruments>
<CsScore>
i1 0 .01
</CsScore>
</CsoundSynthesizer>
