; The FM bank that plays a MIDI file on its own.
; Each of General MIDI's sixteen families is one row of a table: a carrier with two modulators, a steady
; one for the body and a brief one for the attack. Channel 10 plays drums. To change a sound, write this
; piece out with "fmrender examples bank", edit it, and play it with -F song.mid.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 2
0dbfs = 1

pgmassign 0, 0
massign 0, "Voice"
massign 10, "Drum"
alwayson "Room"

; The body has a ratio, an index, and the share of that which lasts. The strike has a ratio and an index.
; Attack, fade (to -60 dB; 0 sustains) and release are in seconds.
;                             body           strike    attack fade release level
gibank[] fillarray \
                              1, 1.6,  .2,   7,    .5, .002,  9,   .15,    1,  \ ; pianos
                            3.5, 1.4,  .1,   4,    1,  .001,  3,   .6,     .9, \ ; bells and bars
                              2, 1.2,   1,   3,    .6, .008,  0,   .06,    .5, \ ; organs
                              1, 2.2,  .2,   3,   1.5, .002,  5,   .1,     .9, \ ; guitars
                              1, 2,    .4,   2,   1.5, .004,  9,   .08,   1.2, \ ; basses
                              1, 2.4,   1,   3,    .3, .06,   0,   .2,     .55, \ ; strings
                          1.002, 2,     1,   2,    .2, .12,   0,   .4,     .5, \ ; ensembles
                              1, 3.5,  .8,   1,    1,  .04,   0,   .12,    .6, \ ; brass
                              2, 1.8,  .9,   1,    .6, .03,   0,   .08,    .6, \ ; reeds
                              1, .6,   .7,   2,    .8, .05,   0,   .1,     .7, \ ; pipes
                              1, 3,     1,   2,    .5, .005,  0,   .08,    .5, \ ; leads
                          2.003, 1.2,   1,   1,    0,  .4,    0,   .9,     .5, \ ; pads
                           1.41, 1.5,  .5,   5,    1,  .1,   12,   .9,     .6, \ ; effects
                              3, 2,   .15,   5,    2,  .002,  3,   .15,    .9, \ ; plucked
                            1.4, 2,   .05, 3.7,    2,  .001,  1,   .3,     1,  \ ; struck
                           1.73, 8,    .6, 6.1,    4,  .01,   3,   .2,     .4    ; noises

galeft init 0
garight init 0

; Places a sound by the volume, expression and pan of its channel.
opcode Place, 0, a
  asig xin
  kvolume midictrl 7, 0, 1
  kexpression midictrl 11, 0, 1
  kpan midictrl 10, 0, 1
  kgain port (kvolume * kexpression) ^ 2, .005, (midictrl:i(7, 0, 1) * midictrl:i(11, 0, 1)) ^ 2
  aleft, aright pan2 asig * kgain, kpan
  galeft += aleft
  garight += aright
endop

instr Voice
  irow = 9 * int(max(midipgm() - 1, 0) / 8)
  itouch veloc 0, 1
  icps cpsmidi
  kwheel midictrl 1, 0, .02
  kcps = cpsmidib:k() * (1 + oscili:k(kwheel, 5.5))
  ihigh = sqrt(262 / icps)  ; high notes are shorter, and need fewer sidebands
  ibright = (.4 + .6 * itouch) * min(ihigh, 1.3)
  ilasts = gibank[irow + 2]
  kbody = gibank[irow + 1] * ibright * (ilasts + expon:k(1 - ilasts + .0001, 1, .1 * (1 - ilasts + .0001)))
  kstrike = gibank[irow + 4] * ibright * expon:k(1, .25, .01)
  abody oscili kbody * gibank[irow] * kcps, gibank[irow] * kcps
  astrike oscili kstrike * gibank[irow + 3] * kcps, gibank[irow + 3] * kcps
  ifade = gibank[irow + 6] * ihigh
  afade expon 1, (ifade > 0 ? ifade : 1), (ifade > 0 ? .001 : 1)
  agate linsegr 0, gibank[irow + 5], .16 * gibank[irow + 8] * itouch ^ 2, gibank[irow + 7], 0
  Place oscili:a(agate * afade, kcps + abody + astrike)
endin

; A drum rings for its own time, however short the key.
instr Drum
  ikey notnum
  if ikey < 37 then                                  ; bass drums
    icps, iring, inoise, icut init 55, .35, .02, 900
  elseif ikey < 41 then                              ; snares and claps
    icps, iring, inoise, icut init 190, .22, .8, 1200
  elseif ikey == 42 || ikey == 44 || ikey == 54 || ikey == 69 || ikey == 70 then
    icps, iring, inoise, icut init 0, .09, .5, 7000  ; closed hats and shakers
  elseif ikey == 46 || ikey == 49 || ikey > 50 && ikey < 54 || ikey == 55 || ikey == 57 || ikey == 59 then
    icps, iring, inoise, icut init 0, (ikey == 46 ? .5 : 1.6), .4, 5000  ; cymbals
  elseif ikey < 51 then                              ; toms
    icps, iring, inoise, icut init cpsmidinn(ikey + 2), .45, .06, 1500
  else                                               ; hand drums, blocks and bells
    icps, iring, inoise, icut init cpsmidinn(ikey), .16, .1, 2500
  endif
  xtratim iring
  afade expon .35 * veloc(0, 1) ^ 2, iring, .0001
  kdrop = 1 + expon:k(.8, .05, .05)
  askin foscili 1, icps * kdrop, 1, 1.4, expon:k(1.5, .05, .1), -1
  Place (askin + butterhp(rand:a(2 * inoise), icut)) * afade
endin

; The sidebands of FM can fall on 0 Hz, and a full score can pass full scale.
instr Room
  aleft dcblock galeft
  aright dcblock garight
  awetleft, awetright reverbsc aleft, aright, .7, 7000
  outs .95 * tanh(aleft + .2 * awetleft), .95 * tanh(aright + .2 * awetright)
  clear galeft, garight
endin
</CsInstruments>
<CsScore>
</CsScore>
</CsoundSynthesizer>
