; A voice drops an octave when the modulator lies at half its pitch.
; The index is small, so the vowel stays recognisable.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded singer: pulses through the three formants of "ah".
opcode Voice, a, i
  icps xin
  kvibrato poscil linseg:k(0, .4, .012), 5.5
  apulses buzz linen:a(1.6, .06, p3, .1), icps * (1 + kvibrato), 24, -1
  xout butterbp:a(apulses, 700, 160) + butterbp:a(apulses, 1150, 160) * .7 + butterbp:a(apulses, 2700, 250) * .3 + butterlp:a(apulses, 300) * .5
endop

instr 1
  out DFM(Voice(220), 2, p4)
endin
</CsInstruments>
<CsScore>
;  start length index
i1 0     1      0
i1 +     1      .1
i1 +     1      .15
</CsScore>
</CsoundSynthesizer>
