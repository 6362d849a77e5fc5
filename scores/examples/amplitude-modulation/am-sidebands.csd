; Amplitude modulation: a fast tremolo adds one partial on each side of the carrier.
; (1 + d sin(m)) sin(c) keeps the carrier, and has sidebands at c - m and c + m, each d / 2 as strong.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  amodulator poscil p5, p4
  out (1 + amodulator) * poscil:a(linen:a(.3, .03, p3, .2), 500)
endin
</CsInstruments>
<CsScore>
;  start length modulator depth
i1 0     1      50        .4  ; 450, 500 and 550 Hz: close together, and rough
i1 +     .      100       .4  ; 400, 500 and 600 Hz: a major chord
i1 +     .      250       .4  ; 250, 500 and 750 Hz: the harmonics of a note an octave down
i1 +     1.5    250       1   ; the same, at full depth
</CsScore>
</CsoundSynthesizer>
