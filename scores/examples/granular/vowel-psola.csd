; PSOLA moves the pitch of a vowel and keeps the vowel.
; The original, a fifth higher by PSOLA, and a fifth higher by plain transposition, which shrinks the singer.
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
  asound psola giSound, 1, semitone(7)
  out asound
endin

instr 3
  asound timestretch giSound, 1, semitone(7)
  out asound
endin
</CsInstruments>
<CsScore>
i1 0   1
i2 1.1 1
i3 2.2 1
</CsScore>
</CsoundSynthesizer>
