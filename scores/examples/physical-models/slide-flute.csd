; Cook's slide flute: a jet of air, and the tube that it sets ringing.
; Nothing here is an oscillator. The tone builds up from breath that goes round two delay lines,
; and the pitch is the length of the tube, so one breath can slide from note to note.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  ; Hold p4, then slide to p5 in a tenth of a second.
  kcps expseg cpspch(p4), p3 * .4, cpspch(p4), .1, cpspch(p5), 1, cpspch(p5)
  ; Like a real flute it blows a little sharp, so pull the slide out.
  kcps *= cent(-20)
  ;              breath pitch jet  attack release noise vibrato   table lowest
  aflute wgflute .8,    kcps, .32, 0,     .1,     .04,  5.2, .04, -1,   100
  out dcblock(aflute) * linen:a(1, .02, p3, .08)
endin
</CsInstruments>
<CsScore>
i1 0 1.2 8.09 9.02
i1 + .4  9.04 9.04
i1 + .8  9.05 9.04
i1 + .4  9.00 9.00
i1 + 1.8 9.04 9.02
</CsScore>
</CsoundSynthesizer>
