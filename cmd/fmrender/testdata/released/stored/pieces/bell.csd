<CsoundSynthesizer>
<CsInstruments>
sr = 8000
ksmps = 10
nchnls = 2
0dbfs = 1
#define NOTE #60#
#include "level.inc"
instr 1
  abell foscili expon:k($LEVEL, p3, .01), cpsmidinn($NOTE), 1, 1.4, 2, -1
  outs abell, tone(abell, 500)
endin
</CsInstruments>
<CsScore>
i1 0 0.05
</CsScore>
</CsoundSynthesizer>
