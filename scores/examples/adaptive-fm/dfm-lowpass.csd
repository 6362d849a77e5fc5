; A low-pass filter before DFM tames its brightness and its aliasing.
; The cutoff is fixed, then falls as the index rises, then follows the level.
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

instr 1 ; fixed
  out DFM(butterlp:a(Flute(523), p4), 1, 3)
endin

instr 2 ; from 5 kHz at index 0 down to 1 kHz at index 4
  aindex line 0, p3, 4
  out DFM(butterlp:a(Flute(523), 5000 - 1000 * aindex), 1, aindex)
endin

instr 3 ; from 1 kHz in silence up to about 5 kHz
  ain = Flute(523)
  kcps, kdb, kvoiced pitchtrack ain
  out DFM(butterlp:a(ain, 1000 + 16000 * port:k(ampdb(kdb), .01)), 1, 3)
endin
</CsInstruments>
<CsScore>
i1 0   .8  5000
i1 .8  .8  1000
i2 1.6 1.2
i3 2.8 1.2
</CsScore>
</CsoundSynthesizer>
