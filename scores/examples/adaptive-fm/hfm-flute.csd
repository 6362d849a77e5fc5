; A flute under heterodyne adaptive FM, which brightens it more gently than DFM.
; Every partial gets the same index, so the top of the spectrum still falls away at an index of 5.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

; A stand-in for a recorded flute: strong low harmonics, and vibrato.
giFlute ftgen 0, 0, 4096, 10, 1, .6, .35, .12, .08, .03, .015, .008
opcode Flute, a, i
  icps xin
  kvibrato poscil linseg:k(0, .5, .004), 5
  xout poscil:a(linen:a(.4, .08, p3, .15), icps * (1 + kvibrato), giFlute)
endop

instr 1
  out HFM(Flute(cpspch(8.00)), 1, p4)
endin
</CsInstruments>
<CsScore>
;  start length index
i1 0     1      0
i1 +     1.5    5
</CsScore>
</CsoundSynthesizer>
