; Carriers in parallel, each with its own modulator: the spectra simply add.
; A soft 1:1 pair is the body of a mallet instrument, and a brief inharmonic pair is the strike.
; You hear the body, the strike, and then both.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; Simple FM whose index dies away with its amplitude, in iring seconds.
opcode Pair, a, iiiii
  iamp, icarrier, imodulator, iindex, iring xin
  adecay transeg 0, .002, 0, 1, iring - .002, -5, 0
  xout pmosc(iamp * adecay, icarrier, pmosc(iindex * adecay, imodulator, 0))
endop

instr 1
  icps = cpspch(p4)
  out Pair(p5, icps, icps, 1.2, p3) + Pair(p6, 4 * icps, 5.63 * icps, 1.5, .3)
endin
</CsInstruments>
<CsScore>
;  start length pitch body strike
i1 0     1      8.05  .35  0
i1 1     1      8.05  0    .2
i1 2     1.5    8.05  .3   .15
i1 2.25  .      8.08
i1 2.5   .      9.00
i1 2.75  2      9.03
</CsScore>
</CsoundSynthesizer>
