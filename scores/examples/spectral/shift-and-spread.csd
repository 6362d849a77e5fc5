; Two ways to turn a harmonic tone into a bell, on a stream of spectra.
; The plain tone, then every partial 90 Hz higher, then their spacing 1.3 times as wide.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  atone poscil expon:a(.5, p3, .01), 220, ftgenonce(0, 0, 8192, 10, 1, .7, .5, .4, .3, .2)
  ftone pvsanal atone, 2048, 512, 2048, 1  ; a Hann window of 46 ms, every 12 ms
  fwide pvspread ftone, p5, 220            ; the fundamental stays
  fmoved pvshift fwide, p4, 0
  out pvsynth(fmoved)                      ; overlap-add
endin
</CsInstruments>
<CsScore>
;  start length shift spread
i1 0     1.2    0     1
i1 +     .      90    1
i1 +     .      0     1.3
</CsScore>
</CsoundSynthesizer>
