; Chowning's drums: a bell's kind of ratio, in a note too short to ring.
; The skin drum has a small index. The wood drum starts with a huge one, a burst like noise that
; shrinks to a sine within 25 ms.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr Skin
  aenvelope transeg 0, .002, 0, 1, p3 - .002, -5, 0
  out foscili(p5 * aenvelope, p4, 1, 1.4, 2 * k(aenvelope), -1)
endin

instr Wood
  aenvelope transeg 0, .001, 0, 1, p3 - .001, -5, 0
  amodulator pmosc linseg:a(25, .025, 0), p4 * 55 / 80, 0
  out pmosc(p5 * aenvelope, p4, amodulator)
endin
</CsInstruments>
<CsScore>
t 0 110
{ 2 BAR
;        start            length carrier amplitude
i "Wood" [$BAR * 3]       .5     80      .6
i "Skin" [$BAR * 3 + .5]  .4     200     .3
i "Skin" [$BAR * 3 + .75] .4     200     .2
i "Skin" [$BAR * 3 + 1]   .5     150     .5
i "Wood" [$BAR * 3 + 1.5] .5     80      .5
i "Wood" [$BAR * 3 + 2]   .3     320     .3
i "Skin" [$BAR * 3 + 2.5] .4     200     .4
}
i "Wood" 6 1 80 .7
</CsScore>
</CsoundSynthesizer>
