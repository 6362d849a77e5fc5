; Coefficient modulation: a chain of allpass filters, for dense and buzzing tones.
; The stages set how far the spectrum spreads, and the index how much of that it fills.
; Low sounds take more stages than high ones.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 1
nchnls = 2
0dbfs = 1

#define INDEX #0.5#         ; @curve 0..0.99 depth of the modulation; 0 leaves the sound as it is
#define STAGES #20#         ; @curve 0..4096 length of the chain
#define RATIO #1#           ; @curve ratio 0.01..100 carrier to modulator, as 2 or 1:1.41
#define PHASE #0#           ; @curve -36000..36000 degrees by which the modulator leads the input; it colours simple ratios
#define FREE #0#            ; @word phase free
#define SHAPE #0#           ; @choice sine,triangle,saw,square the modulator's wave
#define SIDEBANDS #0#       ; @choice both,upper,lower the sidebands to keep around each partial
#define OVERSAMPLE #0#      ; @choice auto,1,2,4,8 oversampling, against aliasing
#define KEEP_OFFSET #0#     ; @switch keep the offset and the rumble that the effect adds
#define LOWPASS #0#         ; @curve hz 0..20000 cutoff of a low-pass before the effect; 0 for none
#define MIX #1#             ; @curve 0..1 share of the effect; the rest is the input
#define PITCH #0#           ; @curve hz 0..20000 the input's pitch, as 220 or A3; 0 tracks it
#define MIN_PITCH #27.5#    ; @number hz 10..5000 lowest pitch to track
#define MAX_PITCH #4200#    ; @number hz 10..5000 highest pitch to track
#define LEVEL_TO_INDEX #0#  ; @curve 0..1 how far the index falls with the level; 1 is like brass
#define LEVEL_TO_RATIO #0#  ; @curve -4..4 octaves by which full level raises the ratio
#define LEVEL_TO_CUTOFF #0# ; @curve -8..8 octaves by which silence lowers the cutoff, from 5000 Hz if none is set
#define INDEX_TO_CUTOFF #0# ; @curve -8..8 octaves by which each unit of index lowers it
#define FULL_LEVEL #-18#    ; @number -90..0 the RMS level, in dB, that those three count as full

#define OVER #($OVERSAMPLE > 0 ? 2 ^ ($OVERSAMPLE - 1) : ($SIDEBANDS > 0 || sr > 50000 ? 2 : 4))#
#define LAG #(round($STAGES) + ($OVER > 1 ? 64 : 0) + ($SIDEBANDS > 0 ? int(sr / 8) : 0))#
#define CLEANING #($KEEP_OFFSET == 1 && $OVER == 1 ? 0 : 4 * int(sr / 40) + int(sr / 2))# ; the latency of cycleblock and firband
#define LATENCY #($LAG + $CLEANING)# ; @latency
#define TRACKED #($PITCH > 0 ? 0 : 1)# ; @tracked

; The other waves have nine harmonics, tapered so that they do not ripple.
gitriangle ftgen 1, 0, 4096, 10, 1, 0, -.103, 0, .028, 0, -.009, 0, .002
gisaw ftgen 2, 0, 4096, 10, 1, -.476, .291, -.192, .129, -.085, .053, -.03, .012
gisquare ftgen 3, 0, 4096, 10, 1, 0, .291, 0, .129, 0, .053, 0, .012

opcode Late, a, a
  ain xin
  xout vdelay:a(ain, 1000 * $LAG / sr, 1000 * (4200 / sr + 1 / 8))
endop

; Works out the controls, which all channels share, and starts a note for each channel.
instr 1
  p3 = filelen("-i") + (4160 + $CLEANING + ($SIDEBANDS > 0 ? sr / 8 : 0)) / sr ; the most that the output can lag
  if $FREE == 1 then
    gacps, adb, avoiced filepitch "-i", $MIN_PITCH, $MAX_PITCH
  else
    gaturns, gacps, adb, avoiced filephase "-i", $MIN_PITCH, $MAX_PITCH
  endif
  if $PITCH > 0 then
    gacps = $PITCH
    gaturns phasor gacps
    avoiced = 1
  endif
  alevel = limit:a(ampdb(adb - ($FULL_LEVEL)), 0, 1)
  aindex = $INDEX * (1 + $LEVEL_TO_INDEX * (alevel - 1))
  gaindex = aindex * avoiced
  garatio = $RATIO * octave($LEVEL_TO_RATIO * alevel)
  acutoff = ($LOWPASS > 0 ? $LOWPASS : 5000) * octave($LEVEL_TO_CUTOFF * (alevel - 1) - $INDEX_TO_CUTOFF * aindex)
  gacutoff = limit:a(acutoff, 1, .49 * sr)
  ; At a simple ratio the sound repeats every few periods, and has an offset.
  kratio = $RATIO
  kshare = frac(1 / kratio + 1e-6) < 2e-6 ? 1 : (frac(2 / kratio + 1e-6) < 2e-6 ? 1 / 2 : (frac(3 / kratio + 1e-6) < 2e-6 ? 1 / 3 : (frac(4 / kratio + 1e-6) < 2e-6 ? 1 / 4 : 0)))
  gacycle = gacps * ($KEEP_OFFSET == 1 || $LEVEL_TO_RATIO != 0 ? 0 : kshare)

  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

instr 2
  adry inch p4
  ain = adry
  if $LOWPASS > 0 || $LEVEL_TO_CUTOFF != 0 || $INDEX_TO_CUTOFF != 0 then
    ain butterlp ain, gacutoff
  endif
  isides = $SIDEBANDS == 2 ? -1 : $SIDEBANDS
  if $FREE == 1 then
    awet CM ain, garatio, gaindex, $STAGES, gacps, $OVER, 0, $PHASE, isides, -1, $SHAPE
  else
    awet CM ain, garatio, gaindex, $STAGES, gacps, $OVER, 1, $PHASE, isides, gaturns, $SHAPE
  endif
  aadded = (awet - Late(ain)) * (1 - Late(a(1 - $MIX)))
  aplain = Late(adry + (ain - adry) * $MIX)
  ; Only what the effect adds is filtered, so the input keeps its lowest and highest parts.
  if $CLEANING > 0 then
    aadded cycleblock aadded, Late(gacycle)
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
