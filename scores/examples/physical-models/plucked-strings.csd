; Karplus-Strong strings: a guitar picks one chord and strums another.
; A loop one period long is filled with noise. Each trip round it averages neighbouring samples, so
; the noise turns into a tone, and the high harmonics die first.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = cpspch(p4)
  ;             amplitude pitch loop  noise method
  astring pluck .22,      icps, icps, 0,    1
  ; The finger is softer than raw noise, and a hand damps the string at the end.
  out dcblock(tone(astring, 3000)) * linen:a(1, .001, p3, .15)
endin
</CsInstruments>
<CsScore>
i1 0    2   6.09
i1 .25  1.8 7.04
i1 .5   1.5 7.11
i1 .75  1.3 8.00
i1 1    1   8.04
i1 1.5  .6  8.09
; The strum: a string every 30 ms.
i1 2    3   6.04
i1 ^+.03 .  6.11
i1 ^+.03 .  7.04
i1 ^+.03 .  7.08
i1 ^+.03 .  7.11
i1 ^+.03 .  8.04
</CsScore>
</CsoundSynthesizer>
