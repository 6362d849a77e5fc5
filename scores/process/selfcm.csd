; An allpass chain that its own low-passed input modulates: a distortion for any sound.
; It needs no pitch, so it takes chords and drums. Louder sound is modulated more deeply.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 1
nchnls = 2
0dbfs = 1

#define INDEX #0.7#      ; @curve 0..0.99 the greatest depth of the modulation; 0 leaves the sound as it is
#define STAGES #30#      ; @whole 0..4096 length of the chain
#define CUTOFF #500#     ; @curve hz 20..20000 cutoff of the modulator's low-pass; keep it above the fundamental
#define FULL_LEVEL #-18# ; @number -90..0 the RMS level, in dB, of a modulator that reaches three quarters of the index
#define OVERSAMPLE #0#   ; @choice auto,1,2,4,8 oversampling, against aliasing
#define KEEP_OFFSET #0#  ; @switch keep the offset and the rumble that the effect adds
#define MIX #1#          ; @curve 0..1 share of the effect; the rest is the input

#define OVER #($OVERSAMPLE > 0 ? 2 ^ ($OVERSAMPLE - 1) : (sr > 50000 ? 2 : 4))#
#define LAG #($STAGES + ($OVER > 1 ? 64 : 0))#
#define CLEANING #($KEEP_OFFSET == 1 && $OVER == 1 ? 0 : 4 * int(sr / 40) + int(sr / 2))# ; the latency of cycleblock and firband
#define LATENCY #($LAG + $CLEANING)# ; @latency

; Starts a note for each channel.
instr 1
  p3 = filelen("-i") + $LATENCY / sr
  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

instr 2
  ain inch p4
  amodulator = $INDEX * tanh(butterlp:a(ain, min:k($CUTOFF, .49 * sr)) / (sqrt(2) * ampdb($FULL_LEVEL)))
  ; A sine that stands at 90 degrees leaves CM its index for the coefficient.
  awet CM ain, 0, amodulator, $STAGES, 1, $OVER, 1, 90, 0, 0
  aplain vdelay ain, 1000 * $LAG / sr, 1000 * 4200 / sr
  aadded = (awet - aplain) * $MIX
  ; Only what the effect adds is filtered, so the input keeps its lowest and highest parts.
  if $CLEANING > 0 then
    aadded cycleblock aadded, $KEEP_OFFSET == 1 ? 0 : 160 ; attacks would thump
    aadded firband aadded, $KEEP_OFFSET == 1 ? 0 : 18, $OVER > 1 ? .45 * sr : 0
    aplain delay aplain, $CLEANING / sr
  endif
  outch p4, aplain + aadded
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
