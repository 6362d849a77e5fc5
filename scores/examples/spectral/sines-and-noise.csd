; Spectral modelling takes a breathy tone apart into sine waves and noise.
; The original, its sines, its breath, and then both: longer, lower and with twice the breath.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; Stands in for a recording: a flute, played and kept in a table.
; The name of a sound file can take the place of giSound.
giSound ftgen 0, 0, -44100, 2, 0
instr 1
  atone gbuzz .5, 523 + poscil:k(3, 5), 5, 1, .4, ftgenonce(0, 0, 8192, 11, 1)
  asound = linen:a(atone + butterbp(rand:a(.1), 2500, 3000), .1, p3, .2)
  tablew asound, line:a(0, 1, sr), giSound
  out asound
endin

instr 2
  asound sms giSound, p3, semitone(p4), p5, p6
  out asound
endin
</CsInstruments>
<CsScore>
;  start length semitones sines noise
i1 0     1
i2 1.1   1      0         1     0
i2 2.2   1      0         0     1
i2 3.3   2      -5        1     2
</CsScore>
</CsoundSynthesizer>
