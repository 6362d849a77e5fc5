; Two chains in series, each with a modulator of its own, give a dense and moving spectrum.
; The depth rises to 0.5 in the first and to 0.99 in the second.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  acarrier poscil linen:a(.1, .02, p3, .1), 440
  afirst ap~ acarrier, poscil:a(line:a(0, p3, .5), 661), 30
  asecond ap~ afirst, poscil:a(line:a(0, p3, .99), 110), 30
  out asecond
endin
</CsInstruments>
<CsScore>
i1 0 3
</CsScore>
</CsoundSynthesizer>
