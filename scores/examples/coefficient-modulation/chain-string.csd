; A 1000 Hz string whose loop holds a chain modulated at 1010 Hz, so that its harmonics beat.
; First without the modulation, then with it, then two octaves down.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  astring cmstring .5, p4, 3, poscil:a(p5, p4 * 1.01), p6
  out astring * linen:a(1, 0, p3, .1)
endin
</CsInstruments>
<CsScore>
;  start length pitch depth stages
i1 0     1      1000  0     2
i1 +     1.5    1000  .03   2
i1 +     1.5    250   .05   8
</CsScore>
</CsoundSynthesizer>
