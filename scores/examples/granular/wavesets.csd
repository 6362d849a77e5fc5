; Waveset distortion works on the cycles between zero crossings.
; A vowel; then its cycles repeated, every third one omitted, reversed in sets of five, and replaced by sines.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; Stands in for a recording: a sung "ah", played and kept in a table.
; The name of a sound file can take the place of giSound.
giSound ftgen 0, 0, -44100, 2, 0
instr 1
  abuzz buzz linen:a(.9, .05, p3, .2), 130 + poscil:k(2, 5), 40, -1
  asound = reson(abuzz, 700, 110, 1) + .6 * reson(abuzz, 1200, 120, 1) + .3 * reson(abuzz, 2600, 160, 1)
  asound *= 3
  tablew asound, line:a(0, 1, sr), giSound
  out asound
endin

instr 2
  asound wavecycles giSound, p4, p5, p6, p7, p8
  out asound
endin
</CsInstruments>
<CsScore>
;  start length repeat omit  reverse substitute group
i1 0     1
i2 1.1   2      2      0     0       0          1
i2 3.2   1      1      [1/3] 0       0          1
i2 4.3   1      1      0     1       0          5
i2 5.4   1      1      0     0       1          1
</CsScore>
</CsoundSynthesizer>
