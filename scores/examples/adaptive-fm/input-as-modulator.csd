; For contrast with adaptive FM, the input modulates a sine at its own pitch.
; The first note is DFM, which keeps the flute; the second is complex FM, which sounds like a synthesiser.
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
  out DFM(Flute(262), 1, 1)
endin

instr 2
  ain = Flute(262)
  kcps, kdb, kvoiced pitchtrack ain
  acycles = phasor:a(port:k(kcps, .005)) + 1.5 * ain
  out tone:a(a(ampdb(kdb) * kvoiced), 30) * 1.4 * sin(2 * $M_PI * acycles)
endin
</CsInstruments>
<CsScore>
i1 0   1.5
i2 1.5 1.5
</CsScore>
</CsoundSynthesizer>
