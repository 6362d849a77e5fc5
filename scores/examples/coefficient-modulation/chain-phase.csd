; The phase between carrier and modulator moves, slowly and then at audio rate.
; A slow sweep only shifts the balance of the harmonics. A fast one makes new timbres.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  acarrier poscil linen:a(.25, .02, p3, .05), 220
  acycles = phasor:a(220) + poscil:a(line:a(p5, p3, p6), p4)
  aout ap~ acarrier, .75 * sin(2 * $M_PI * acycles), 30
  out aout
endin
</CsInstruments>
<CsScore>
;  start length rate cycles from, to
i1 0     1.6    .7   .5 .5
i1 +     1.2    440  0  .3
i1 +     1.2    311  0  .3
</CsScore>
</CsoundSynthesizer>
