; Both sidebands of each partial, then only the upper, then only the lower.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giharmonics ftgen 0, 0, 4096, 10, 1, 0, .3

instr 1
  ; One sideband is an eighth of a second late, so the tone ends early.
  atone poscil linseg:a(0, .05, .4, .7, .4, .1, 0), 880, giharmonics
  out DFM(atone, 8, line:a(0, p3, 2), 0, 880, 1, 0, 0, p4)
endin
</CsInstruments>
<CsScore>
i1 0 1 0
i1 + 1 1
i1 + 1 -1
</CsScore>
</CsoundSynthesizer>
