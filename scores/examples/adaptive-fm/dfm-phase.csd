; A locked modulator gives like notes the same timbre.
; The first two notes have a phase of 0 and the next two 90 degrees. The last turns through a whole circle.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giharmonics ftgen 0, 0, 4096, 10, 1, .6, .35, .12, .08, .03

instr 1
  ; A stand-in for a recorded flute, which starts at any phase.
  aflute poscil linen:a(.4, .06, p3, .08), 262, giharmonics, p4
  aout DFM aflute, 1, 1, 0, 0, 2, 1, line:a(p5, p3, p6)
  out dcblock2(aout)
endin
</CsInstruments>
<CsScore>
;  start length input's phase, degrees from and to
i1 0     .45    0    0  0
i1 +     .45    .37  0  0
i1 +     .45    .81  90 90
i1 +     .45    .15  90 90
i1 +     1.4    0    0  360
</CsScore>
</CsoundSynthesizer>
