; A flute turns into a string as the index of delay-line adaptive FM rises.
; The ratio is 1:1, so every sideband lands on a harmonic. The last note glides from natural to synthetic.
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
  out DFM(Flute(cpspch(8.00)), 1, line:a(p4, p3, p5))
endin
</CsInstruments>
<CsScore>
;  start length index from, to
i1 0     .8     0   0
i1 +     .8     .3  .3
i1 +     .8     1.5 1.5
i1 +     1.6    0   1.5
</CsScore>
</CsoundSynthesizer>
