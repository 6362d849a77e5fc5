; An operator that modulates itself goes smoothly from a sine towards a sawtooth.
; With feedback b, harmonic n has the amplitude 2 Jn(n b) / (n b). The harmonics fall off in order,
; without the holes of index-sweep. Well above b = 1 the tone breaks into noise.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  afeedback linseg 0, p3 * .6, 1, p3 * .4, 0
  out pmosc(linen:a(.22, .05, p3, .4), cpspch(p4), 0, afeedback)
endin
</CsInstruments>
<CsScore>
i1 0 3 6.09
i1 3 3 6.05
i1 3 3 7.00
i1 3 3 7.09
</CsScore>
</CsoundSynthesizer>
