; Chowning's clarinet: a ratio of 3:2 leaves only the odd harmonics.
; The sidebands are at 3 +- 2k times the pitch. The index falls from 4 to 2 as the note speaks.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  aenvelope linen 1, .06, p3, .08
  kindex = 4 - 2 * linen:k(1, .06, p3, .08)
  ;           amplitude       pitch       carrier modulator
  out foscili(.4 * aenvelope, cpspch(p4), 3,      2,        kindex, -1)  ; table -1 is a sine
endin
</CsInstruments>
<CsScore>
i1 0 .6  7.07
i1 + .3  7.10
i1 + .3  8.02
i1 + .6  8.03
i1 + .3  8.02
i1 + .3  7.09
i1 + 1.2 7.07
</CsScore>
</CsoundSynthesizer>
