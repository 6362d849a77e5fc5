; CM tracks the pitch of a flute and modulates a chain at it.
; The depth rises in the first note, and the chain grows longer in the second.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded flute: strong low harmonics, and vibrato.
giFlute ftgen 0, 0, 4096, 10, 1, .6, .35, .12, .08, .03, .015, .008
opcode Flute, a, i
  icps xin
  kvibrato poscil linseg:k(0, .5, .004), 5
  xout poscil:a(linen:a(.4, .08, p3, .15), icps * (1 + kvibrato), giFlute)
endop

instr 1
  out CM(Flute(262), 1, line:a(p4, p3, p5), line:k(p6, p3, p7), 0, 2)
endin
</CsInstruments>
<CsScore>
;  start length depth  stages
i1 0     1.5    0  .7  20 20
i1 +     1.5    .5 .5  1  80
</CsScore>
</CsoundSynthesizer>
