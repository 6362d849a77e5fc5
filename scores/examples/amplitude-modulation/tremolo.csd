; Tremolo: a slow wave on the amplitude, as in a vibraphone.
; Below about 20 Hz the ear follows the swells. The chord is struck with no tremolo, a gentle one,
; and a fast, deep one.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giBar ftgen 0, 0, 4096, 10, 1, 0, 0, .15  ; a bar's second mode is two octaves up

instr 1
  irate = p5
  idepth = p6
  ; This swings between 1 and 1 - depth.
  atremolo = 1 - idepth / 2 + poscil:a(idepth / 2, irate, -1, .25)
  aenvelope transeg 0, .004, 0, .25, p3 - .004, -2, 0
  out poscil(aenvelope * atremolo, cpspch(p4), giBar)
endin
</CsInstruments>
<CsScore>
;  start length pitch rate depth
i1 0     1.5    8.05  1    0
i1 .     .      8.09
i1 .     .      9.04
i1 1.5   2      8.04  4    .5
i1 .     .      8.07
i1 .     .      9.02
i1 3.5   2.5    8.02  8    1
i1 .     .      8.05
i1 .     .      9.00
</CsScore>
</CsoundSynthesizer>
