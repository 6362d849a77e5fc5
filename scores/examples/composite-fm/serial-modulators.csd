; Modulators in series: the modulator is itself modulated, for a bass with a snap.
; The partial at c + j m1 + k m2 has the amplitude Jj(I1) Jk(j I2): the top index counts j times over
; in sideband j, so a little of it goes far. The riff is played without the top operator, then with it.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = cpspch(p4)
  atop pmosc transeg:a(p5, p3, -6, 0), 5 * icps, 0
  amiddle pmosc transeg:a(2.5, p3, -2, .8), icps, atop
  out pmosc(linseg:a(0, .004, .5, p3 - .044, .25, .04, 0), icps, amiddle)
endin
</CsInstruments>
<CsScore>
t 0 112
{ 2 ROUND
;  start        length pitch top index
i1 [$ROUND * 4] .75    6.04  [$ROUND * 2]
i1 +            .25    6.04
i1 +            .5     7.04
i1 +            .5     7.02
i1 +            .5     6.11
i1 +            1.25   6.04
}
</CsScore>
</CsoundSynthesizer>
