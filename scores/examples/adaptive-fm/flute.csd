; A plain flute-like phrase, to run through `fmrender process`.
; Render it, and then try:  fmrender process dfm flute.wav --index 0:0,3:1.5
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giharmonics ftgen 0, 0, 4096, 10, 1, .6, .35, .12, .08, .03, .015, .008

instr 1
  icps = cpspch(p4)
  kvibrato poscil linseg:k(0, .15, 0, .4, .005), 5
  alevel linen .4 * p5, .06, p3, .08
  atone poscil alevel, icps * (1 + kvibrato), giharmonics
  ; Breath: a band of noise, strongest as the note starts.
  anoise rand alevel * expseg:a(.4, .12, .08, 1, .06)
  out atone + butterbp:a(anoise, 3 * icps, 1500)
endin
</CsInstruments>
<CsScore>
;  start length pitch level
i1 0     .6     8.00  .7
i1 +     .3     8.04  .8
i1 +     .3     8.07  .9
i1 +     .8     9.00  1
i1 +     .4     8.09  .8
i1 +     1.4    8.07  .9
</CsScore>
</CsoundSynthesizer>
