; Two sines and a chain imitate an analogue synthesiser's sawtooth, triangle and square.
; A ratio of 1:1 gives every harmonic, and 1:2 the odd ones. The depth acts as a filter's cutoff,
; and the modulator's phase sets the shape.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  acarrier poscil linen:a(.3, .02, p3, .05), 110.25
  amodulator poscil linseg:a(0, .4, p6), 110.25 * p4, -1, p7
  aout ap~ acarrier, amodulator, p5
  out aout
endin
</CsInstruments>
<CsScore>
;  start length multiple stages depth phase
i1 0     1.2    1        60     .9    .275 ; sawtooth
i1 +     1.2    2        8      .7    .375 ; triangle
i1 +     1.2    2        100    .9    .8   ; square
</CsScore>
</CsoundSynthesizer>
