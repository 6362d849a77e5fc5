; A sine wave in three bits of PCM, and in one bit of pulse density.
; Rounding leaves its error as harmonics that no filter can remove. Pulse-density modulation
; pushes the error up in frequency, so the same low-pass gets a cleaner tone from a single bit.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  atone poscil linen:a(.6, .05, p3, .4), 110
  if p4 == 0 then
    acoded = round(atone * 4) / 4
  else
    acoded pdm atone, p4
  endif
  out butterlp(butterlp(acoded, 800), 800)
endin
</CsInstruments>
<CsScore>
;  start length order (0 for PCM)
i1 0     1      0
i1 +     .      1
i1 +     .      2
</CsScore>
</CsoundSynthesizer>
