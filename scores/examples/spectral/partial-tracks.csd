; Additive resynthesis: oscillators follow the peaks of a spectrum.
; All the tracks of a tone with vibrato, then only three, then all of them a fourth lower.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  atone buzz linen:a(.5, .1, p3, .2), 330 + poscil:k(6, 5), 10, -1
  ffreq, fphase pvsifd atone, 2048, 256, 1, 2
  ftracks partials ffreq, fphase, .1, 1, 2, 50  ; peaks within 20 dB of the loudest
  flower trscale ftracks, semitone(p5)
  out tradsyn(flower, 1, 1, p4, -1)
endin
</CsInstruments>
<CsScore>
;  start length tracks semitones
i1 0     1.2    50     0
i1 +     .      3      0
i1 +     .      50     -5
</CsScore>
</CsoundSynthesizer>
