; Spectral adaptive FM: modulate each partial at its own frequency.
; It needs no pitch, so it works on chords, bells and mixes. Noise passes unchanged.
; Try --ratio 1:1.41 for a bell, 1:2 for a hollow tone, and 2:1 for an octave below.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define RATIO #1#   ; @curve ratio 0.01..1000 a partial's frequency over that of its modulator, as 0.5 or 1:2
#define INDEX #1#   ; @curve 0..50 index of modulation; 0 changes nothing
#define WINDOW #0#  ; @number 0..1 seconds analysed at once; 0 chooses from the sound

instr 1
  p3 = filelen("-i")
  aout[] SFM "-i", $RATIO, $INDEX, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
