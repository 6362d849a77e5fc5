; The low-passed input is its own modulator, so no pitch needs to be tracked.
; Louder notes are modulated more deeply. The last two sound together, which a tracker could not follow.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

gaguitar init 0
giharmonics ftgen 0, 0, 4096, 10, 1, .5, .3, .2, .1

instr 1 ; a stand-in for a recorded guitar
  gaguitar += poscil:a(expon:a(p5, p3, p5 / 8) * linen:a(1, .005, p3, .05), cpspch(p4), giharmonics)
endin

instr 2
  amodulator = 2 * butterlp:a(gaguitar, 300)
  aout ap~ gaguitar, amodulator, 30
  out aout
  gaguitar = 0
endin
</CsInstruments>
<CsScore>
;  start length pitch level
i1 0     .8     6.09  .15
i1 .8    .8     6.09  .45
i1 1.6   1.4    6.09  .25
i1 1.6   1.4    7.04  .25
i2 0 3
</CsScore>
</CsoundSynthesizer>
