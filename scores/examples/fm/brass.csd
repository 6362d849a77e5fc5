; Chowning's brass: the index follows the loudness, so a note brightens as it swells.
; Carrier and modulator are at 1:1, which gives every harmonic.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = cpspch(p4)
  ; The lips overshoot, settle and let go.
  aenvelope linseg 0, .06, 1, .06, .75, p3 - .19, .65, .07, 0
  ; A modulator's amplitude is the index: how many radians it pushes the carrier's phase.
  amodulator pmosc 5 * aenvelope, icps, 0
  out pmosc(.5 * aenvelope, icps, amodulator)
endin
</CsInstruments>
<CsScore>
;  start length pitch (octave.semitone; 8.00 is middle C)
i1 0     .45    7.10
i1 +     .22    8.05
i1 +     .22    8.05
i1 +     .45    8.10
i1 +     .45    9.02
i1 +     1.2    9.05
</CsScore>
</CsoundSynthesizer>
