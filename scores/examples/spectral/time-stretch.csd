; A phase-locked vocoder changes the length of a sound and its pitch, each without the other.
; The original, then twice as long, then a fifth higher at its own length.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; Stands in for a recording: four plucked notes, played and kept in a table.
; The name of a sound file can take the place of giSound.
giCosine ftgen 0, 0, 8192, 11, 1
giSound ftgen 0, 0, -44100, 2, 0
instr 1
  kstep = int(4 * timeinsts() - .001)
  aenvelope = (1 - phasor:a(4)) ^ 3
  asound gbuzz .6 * aenvelope, 220 * semitone(4 * kstep), 12, 1, .6, giCosine
  tablew asound, line:a(0, 1, sr), giSound
  out asound
endin

instr 2
  asound timestretch giSound, p4, semitone(p5)
  out asound
endin
</CsInstruments>
<CsScore>
;  start length factor semitones
i1 0     1
i2 1.2   2      2      0
i2 3.4   1      1      7
</CsScore>
</CsoundSynthesizer>
