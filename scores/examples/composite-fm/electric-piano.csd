; An electric piano from six operators, in three pairs.
; One pair is the ping of the tine, at 1:14. Two are the body, at 1:1 and a little out of tune with
; each other, so that they beat. A harder touch raises the indices: louder is also brighter.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 2
0dbfs = 1

instr 1
  icps = cpspch(p4)
  itouch = p5
  iring = 5 * sqrt(262 / icps)  ; low notes last longer

  aping pmosc expon:a(itouch * 262 / icps, .6, .01), 14 * icps, 0
  atine pmosc expon:a(.5, iring / 2, .005), icps, aping
  abark pmosc expon:a(2.2 * itouch, iring, .1), icps - .3, 0
  alow pmosc expon:a(1, iring, .02), icps - .3, abark
  aedge pmosc expon:a(1.4 * itouch, iring, .1), icps + .3, 0, .6
  ahigh pmosc expon:a(.7, iring, .02), icps + .3, aedge

  adamper linsegr 0, .002, .09 * itouch, .12, 0
  outs (atine + alow + .4 * ahigh) * adamper, (atine + .4 * alow + ahigh) * adamper
endin
</CsInstruments>
<CsScore>
t 0 84
;  start length pitch touch
i1 0     1.9    7.02  .7   ; D minor 9
i1 .03   .      8.00  .5
i1 .06   .      8.05  .5
i1 .09   1      9.04  .8
i1 1     .5     9.02  .6
i1 1.5   .5     8.09  .6
i1 2     1.9    6.07  .9   ; G 13
i1 2.03  .      7.11  .6
i1 2.06  .      8.05  .6
i1 2.09  1.4    9.04  1
i1 3.5   .5     9.07  .7
i1 4     4      7.00  .7   ; C major 9
i1 4.05  .      7.11  .5
i1 4.1   .      8.04  .5
i1 4.15  .      8.07  .5
i1 4.2   .      9.02  .6
</CsScore>
</CsoundSynthesizer>
