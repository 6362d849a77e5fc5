; Adaptive FM by a delay line: from a little brighter to strings and bells.
; Partial n is modulated with n times the index. Try 0.3 on a flute, 0.15 with
; --ratio 1:1.41 on a piano, and 0.15 with --ratio 2 on a voice.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 1
nchnls = 2
0dbfs = 1

#define INDEX #1#           ; @curve 0..50 depth of the modulation; 0 leaves the sound as it is
#define RATIO #1#           ; @curve ratio 0.01..100 carrier to modulator, as 2 or 1:1.41
#define OVERSAMPLE #1#      ; @choice 1,2,4,8 oversampling, against aliasing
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

#define LATENCY #($OVERSAMPLE > 1 ? 66 : 2)# ; @latency
#define TRACKED #($PITCH > 0 ? 0 : 1)# ; @tracked

; Works out the controls, which all channels share, and starts a note for each channel.
instr 1
  p3 = filelen("-i") + $LATENCY / sr
  gacps, adb, avoiced filepitch "-i", $MIN_PITCH, $MAX_PITCH
  if $PITCH > 0 then
    gacps = $PITCH
    avoiced = 1
  endif
  alevel = limit:a(ampdb(adb - ($FULL_LEVEL)), 0, 1)
  aindex = $INDEX * (1 + $LEVEL_TO_INDEX * (alevel - 1))
  gaindex = aindex * avoiced
  garatio = $RATIO * octave($LEVEL_TO_RATIO * alevel)
  acutoff = ($LOWPASS > 0 ? $LOWPASS : 5000) * octave($LEVEL_TO_CUTOFF * (alevel - 1) - $INDEX_TO_CUTOFF * aindex)
  gacutoff = limit:a(acutoff, 1, .49 * sr)

  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

instr 2
  ain inch p4
  adry vdelay ain, 1000 * $LATENCY / sr, 1000 * 100 / sr
  if $LOWPASS > 0 || $LEVEL_TO_CUTOFF != 0 || $INDEX_TO_CUTOFF != 0 then
    ain butterlp ain, gacutoff
  endif
  awet DFM ain, garatio, gaindex, 0, gacps, $OVERSAMPLE
  outch p4, awet * $MIX + adry * (1 - $MIX)
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
