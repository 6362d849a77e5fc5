; A drumhead from its modes, struck at the centre, half way out and near the rim.
; A round membrane rings at frequencies in the ratios of the zeros of the Bessel functions. Each mode
; is one resonator. It gets as much of the blow as it moves at the spot that is hit, and at the
; centre only the modes with no nodal diameter move at all.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; Jn(x), from its power series.
opcode Bessel, i, ii
  iorder, ix xin
  iterm = 1
  istep = 1
  while istep <= iorder do
    iterm *= ix / 2 / istep
    istep += 1
  od
  isum = 0
  istep = 1
  while istep <= 20 do
    isum += iterm
    iterm *= -ix * ix / 4 / (istep * (istep + iorder))
    istep += 1
  od
  xout isum
endop

; The mode with idiameters nodal diameters, whose Bessel function has izero at the rim.
opcode Mode, a, aii
  ablow, idiameters, izero xin
  icps = p4 * izero / 2.405
  xout mode(ablow, icps, 60) * Bessel(idiameters, izero * p5)
endop

instr 1
  ablow linseg 0, .0005, .028, .0005, 0
  around = Mode(ablow, 0, 2.405) + Mode(ablow, 0, 5.520) + Mode(ablow, 0, 8.654)
  asplit = Mode(ablow, 1, 3.832) + Mode(ablow, 1, 7.016) + Mode(ablow, 2, 5.136) + Mode(ablow, 2, 8.417)
  arim = Mode(ablow, 3, 6.380) + Mode(ablow, 4, 7.588) + Mode(ablow, 5, 8.771)
  out (around + asplit + arim) * linen:a(1, 0, p3, .3)
endin
</CsInstruments>
<CsScore>
;  start length lowest mode, spot (0 is the centre, 1 the rim)
i1 0     1.2    110          0
i1 1.2   .      .            .5
i1 2.4   .      .            .85
i1 3.6   .      147          .85
i1 3.75  .      147          .7
i1 3.9   .      147          .5
i1 4.2   1.5    110          .3
</CsScore>
</CsoundSynthesizer>
