; Adaptive FM fills in a clarinet's weak even harmonics.
; First the plain tone, then DFM at an index of 1.5, then HFM at 5, which keeps the hollow sound.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded clarinet: odd harmonics.
giClarinet ftgen 0, 0, 4096, 10, 1, .02, .7, .04, .45, .06, .3, .04, .12, .03, .05
opcode Clarinet, a, i
  icps xin
  xout poscil:a(linen:a(.4, .06, p3, .1), icps, giClarinet)
endop

instr 1
  out DFM(Clarinet(cpspch(7.02)), 1, p4)
endin

instr 2
  out HFM(Clarinet(cpspch(7.02)), 1, p4)
endin
</CsInstruments>
<CsScore>
;  start length index
i1 0     1      0
i1 1     1      1.5
i2 2     1      5
</CsScore>
</CsoundSynthesizer>
