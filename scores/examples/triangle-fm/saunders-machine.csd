; Saunders' minicomputer organ: five triangle-FM voices in 12 bits at 13.7 kHz.
; Carrier, modulator, index and volume change only on the ticks of a 60 Hz clock, which you can hear
; as a slight grain. Each follows an envelope with an attack, a repeated sustain and a decay.
<CsoundSynthesizer>
<CsInstruments>
sr = 13680
ksmps = 228  ; 60 ticks a second
nchnls = 1
0dbfs = 1

; An envelope is a table with one value a tick: 8 of attack, 12 of sustain and 16 of decay.
;                               attack          | sustain, twice 6 | decay
giVolume ftgen 0, 0, 64, -7,    0, 4, 1, 4, .8,   6, .7,  6, .8,     15, 0
giIndex  ftgen 0, 0, 64, -7,    0, 3, 1, 5, .6,   6, .75, 6, .6,     15, 0
giCents  ftgen 0, 0, 64, -7,  -30, 4, 0, 4, -5,   6, 5,   6, -5,     15, -5

gaMix init 0

; Every note lasts 24 ticks and a whole number of sustains, so the sections join.
opcode Envelope, k, i
  itable xin
  ktick = round(line:k(0, 1, 60))
  kleft = round(p3 * 60) - ktick
  xout table:k(ktick < 8 ? ktick : (kleft > 16 ? 8 + (ktick - 8) % 12 : 36 - kleft), itable)
endop

instr 1
  kcps = cpspch(p4) * cent(Envelope(giCents))
  gaMix += trifm(.19 * Envelope(giVolume), kcps, p5 * kcps, p6 * Envelope(giIndex))
endin

; The converter has 4096 levels.
instr 2
  out round(gaMix * 2048) / 2048
  clear gaMix
endin
</CsInstruments>
<CsScore>
t 0 150  ; a beat is 24 ticks
i2 0 16
; The voices enter one by one, and close with a cadence.
;  start length pitch ratio index
i1 0     6      7.00  2     3
i1 +     2      6.05
i1 +     4      6.07
i1 +     4      6.00

i1 1     5      7.07  2     2
i1 +     2      7.09
i1 +     4      7.07
i1 +     4      7.07

i1 2     4      8.04  2     1.5
i1 +     4      8.00
i1 +     2      7.11
i1 +     4      8.00

i1 3     3      8.07  2     1
i1 +     2      8.05
i1 +     2      8.07
i1 +     2      8.05
i1 +     4      8.04

i1 4     1      9.00  1     3
i1 +     1      9.04
i1 +     1      9.05
i1 +     1      9.04
i1 +     4      9.02
i1 +     4      9.00
</CsScore>
</CsoundSynthesizer>
