; The six ways in which pluck can lose energy, from strings to drums.
; For a drum the loop's length sets the decay more than the pitch.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  astring pluck .4, p4, p4, 0, p5, p6, p7
  out dcblock(astring) * linen:a(1, .001, p3, .1)
endin
</CsInstruments>
<CsScore>
;  start length hertz method parameters
i1 0     .9     440   1      0  0    ; Averaging: the plain string.
i1 1     .      440   2      8  0    ; Averaging one time in 8: it stays bright for longer.
i1 2     .      55    3      .5 0    ; Half of the samples change sign, at random: a snare drum.
i1 3     .      110   4      .5 6    ; That drum, stretched into a brush.
i1 4     .      440   5      .8 .19  ; An average with unequal weights, whose sum sets the decay.
i1 5     .      440   6      0  0    ; A recursive filter: a muted string.
</CsScore>
</CsoundSynthesizer>
