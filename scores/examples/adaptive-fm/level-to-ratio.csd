; The input's level drives the ratio, so that a swell sweeps the sidebands out of tune and back.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded flute that swells and fades.
giFlute ftgen 0, 0, 4096, 10, 1, .6, .35, .12, .08, .03, .015, .008
opcode Flute, a, i
  icps xin
  xout poscil:a(linseg:a(0, .05, .05, p3 / 2 - .05, .45, p3 / 2, 0), icps, giFlute)
endop

instr 1
  ain = Flute(330)
  kcps, kdb, kvoiced pitchtrack ain
  kratio = 1 + 3 * port:k(ampdb(kdb), .02)
  out DFM(ain, kratio, .8)
endin
</CsInstruments>
<CsScore>
i1 0 3
</CsScore>
</CsoundSynthesizer>
