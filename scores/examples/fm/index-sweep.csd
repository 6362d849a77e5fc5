; The index rises from 0 to 10, and a sine grows into a wide spectrum.
; Sideband k, at 2200 +- 110k Hz, has the amplitude of the Bessel function Jk(index). These rise and
; fall, so partials come and go: the carrier vanishes at an index of 2.4, 5.5 and 8.7.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  amodulator pmosc line:a(0, p3, 10), 110, 0
  out pmosc(linen:a(.25, .05, p3, .2), 2200, amodulator)
endin
</CsInstruments>
<CsScore>
i1 0 5
</CsScore>
</CsoundSynthesizer>
