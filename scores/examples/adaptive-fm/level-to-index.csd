; The input's level drives the index, so that loud is bright, as in brass.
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
  ain = Flute(cpspch(p4))
  kcps, kdb, kvoiced pitchtrack ain
  ; The level comes in steps, which tone smooths.
  aindex tone a(8 * ampdb(kdb)), 30
  out DFM(ain, 1, aindex)
endin
</CsInstruments>
<CsScore>
i1 0 .7  7.10
i1 + .7  8.05
i1 + 1.6 8.10
</CsScore>
</CsoundSynthesizer>
