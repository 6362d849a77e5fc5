; Modulators in parallel on one carrier: a bowed string.
; Each sideband of one modulator is a carrier for the next, so the partial at c + j m1 + k m2 has
; the amplitude Jj(I1) Jk(I2). Small indices at 1, 3 and 4 times the pitch give a rich, even spectrum.
; The first three notes add the modulators one by one.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  acps = cpspch(p4) * (1 + poscil:a(linseg:k(0, .3, .006), 5.8))
  abow linen 1, .12, p3, .15
  amodulators = pmosc(p5, acps, 0) + pmosc(p6, 3 * acps, 0) + pmosc(p7, 4 * acps, 0)
  out pmosc(.35 * abow, acps, amodulators * (.6 + .4 * abow))
endin
</CsInstruments>
<CsScore>
;  start length pitch I1  I2 I3
i1 0     .8     7.07  1.6 0  0
i1 +     .      .     .   .9 0
i1 +     .      .     .   .  .6
i1 +     .4     8.02
i1 +     .4     8.00
i1 +     1.4    7.10
</CsScore>
</CsoundSynthesizer>
