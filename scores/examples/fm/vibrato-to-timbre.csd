; Vibrato speeds up until it is heard as timbre.
; The index stays at 2, so the pitch swings by twice the rate. Past about 20 Hz the ear stops
; following the swing, and hears sidebands that spread apart and settle on odd harmonics of 110 Hz.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  arate expseg 4, 1, 4, 4, 220, 1, 220
  adeviation = 2 * arate
  out poscil(linen:a(.4, .05, p3, .3), 550 + poscil:a(adeviation, arate))
endin
</CsInstruments>
<CsScore>
i1 0 6
</CsScore>
</CsoundSynthesizer>
