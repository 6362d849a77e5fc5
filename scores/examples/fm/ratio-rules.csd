; Miranda's six rules for the ratio of carrier to modulator, a note for each.
; With a ratio of c:m the partials are at |c + k m| times the pitch, for every whole k.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = 196
  aenvelope linen 1, .02, p3, .2
  amodulator pmosc 1.2, p5 * icps, 0
  out pmosc(.35 * aenvelope, p4 * icps, amodulator)
endin
</CsInstruments>
<CsScore>
;  start length c m
i1 0     .8     3 2     ; 1. A whole m up to 4 gives a clear pitch.
i1 1     .      2 7     ; 2. A larger m is harmonic, but the fundamental may be missing: 2, 5, 9, 12...
i1 2     .      1 1     ; 3. With m = 1 every harmonic is there, as in a sawtooth.
i1 3     .      1 2     ; 4. An even m, with an odd c, gives the odd ones, as in a square wave.
i1 4     .      1 3     ; 5. With m = 3 every third is missing, as in a pulse.
i1 5     .      2 1.29  ; 6. An m that is not whole is inharmonic, like metal.
</CsScore>
</CsoundSynthesizer>
