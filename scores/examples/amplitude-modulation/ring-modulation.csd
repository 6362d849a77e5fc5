; Ring modulation: two signals are multiplied, and only their sums and differences are left.
; Sines of amplitude A and B give two of A B / 2, so 500 Hz times 150 Hz is 350 Hz and 650 Hz.
; In a richer tone each harmonic splits in two, and a plain tune turns into gongs.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

giTone ftgen 0, 0, 4096, 10, 1, .5, .3, .2

instr Sines
  out poscil:a(linen:a(.5, .03, p3, .2), 500) * poscil:a(1, 150)
endin

instr Gong
  atone poscil transeg:a(0, .004, 0, .4, p3 - .004, -5, 0), cpspch(p4), giTone
  out atone * poscil:a(1, 150)
endin
</CsInstruments>
<CsScore>
i "Sines" 0   1.2
i "Gong"  1.5 1.5 8.09
i "Gong"  1.9 .   9.00
i "Gong"  2.3 .   8.07
i "Gong"  2.7 2.5 8.02
</CsScore>
</CsoundSynthesizer>
