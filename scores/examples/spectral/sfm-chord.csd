; Spectral adaptive FM gives each partial a modulator of its own, so it works on chords.
; A plucked chord; then at 1:2, which makes it hollow; then at 1:1.41 with a falling index, which makes it a bell.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giTone ftgen 0, 0, 8192, 10, 1, .3, .1

instr 1
  aenvelope transeg 0, .005, 0, .16, p3 - .305, -4, 0
  achord = poscil:a(1, 196, giTone) + poscil:a(1, 246.9, giTone) + poscil:a(1, 311.1, giTone)
  out SFM(achord * aenvelope, p4, line:k(p5, p3, p6))  ; the note leaves 0.3 s for the latency
endin
</CsInstruments>
<CsScore>
;  start length ratio    index from, to
i1 0     1.8    1        0   0
i1 1.5   .      [1/2]    .8  .8
i1 3     2.8    [1/1.41] 3   0
</CsScore>
</CsoundSynthesizer>
