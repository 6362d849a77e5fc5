; A low piano note becomes a bell when the modulator lies at 1.41 times its pitch.
; The sidebands fall between the harmonics. First the plain note, then DFM, then HFM.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded piano: two strings, a little apart, that grow duller as they fade.
giPiano ftgen 0, 0, 4096, 10, .6, 1, .7, .6, .5, .4, .3, .05, .25, .2, .2, .15, .12, .1, .08, .02, .06, .05
opcode Piano, a, i
  icps xin
  alevel = expon:a(.35, p3, .03) * linen:a(1, .003, p3, .1)
  astrings = poscil:a(alevel, icps, giPiano) + poscil:a(alevel, icps * 1.001, giPiano)
  xout tone:a(astrings, expon:k(4000, p3, 600))
endop

instr 1
  out DFM(Piano(cpspch(6.00)), 1 / 1.41, p4)
endin

instr 2
  out HFM(Piano(cpspch(6.00)), 1 / 1.41, p4)
endin
</CsInstruments>
<CsScore>
;  start length index
i1 0     1.2    0
i1 1.2   1.6    .15
i2 2.8   1.2    1.5
</CsScore>
</CsoundSynthesizer>
