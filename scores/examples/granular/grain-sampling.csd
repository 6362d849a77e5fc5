; Granular sampling rearranges four plucked notes.
; The original; then its grains spread out, scattered and reversed, repeated, and in reverse order.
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
  asound granulate giSound, p4, 1, p5, p6, p7, 0, p8, p9
  out .7 * asound
endin
</CsInstruments>
<CsScore>
;  start length factor size density scatter reverse repeat
i1 0     1
i2 1.1   2      2      .05  10      0       0       1
i2 3.2   1      1      .08  60      .4      .5      1
i2 4.3   1      1      .06  32      0       0       5
i2 5.4   1      -1     .1   20      0       0       1
</CsScore>
</CsoundSynthesizer>
