; The input as the modulator of a sine at its own pitch and level: a synthesiser that it plays.
; Less of the input survives than with dfm. Sound without a pitch passes as it is.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 1
nchnls = 2
0dbfs = 1

#define INDEX #1.5#      ; @curve 0..50 depth of the modulation, at any level; 0 gives a sine
#define RATIO #1#        ; @curve ratio 0.01..100 the sine to the input's pitch, as 2 or 1:1.41
#define PHASE #0#        ; @curve -36000..36000 degrees by which the sine leads the input
#define OVERSAMPLE #0#   ; @choice auto,1,2,4,8 oversampling, against aliasing
#define KEEP_OFFSET #0#  ; @switch keep the offset and the rumble that the effect adds
#define MIX #1#          ; @curve 0..1 share of the effect; the rest is the input
#define PITCH #0#        ; @curve hz 0..20000 the input's pitch, as 220 or A3; 0 tracks it
#define MIN_PITCH #27.5# ; @number hz 10..5000 lowest pitch to track
#define MAX_PITCH #4200# ; @number hz 10..5000 highest pitch to track

#define OVER #($OVERSAMPLE > 0 ? 2 ^ ($OVERSAMPLE - 1) : (sr > 50000 ? 2 : 4))#
#define LAG #($OVER > 1 ? 64 : 0)#
#define CLEANING #($KEEP_OFFSET == 1 && $OVER == 1 ? 0 : 4 * int(sr / 40) + int(sr / 2))# ; the latency of cycleblock and firband
#define LATENCY #($LAG + $CLEANING)# ; @latency
#define TRACKED #($PITCH > 0 ? 0 : 1)# ; @tracked

; Makes the sine and its cosine, which all channels share, and starts a note for each channel.
instr 1
  p3 = filelen("-i") + $LATENCY / sr
  aturns, acps, adb, gavoiced filephase "-i", $MIN_PITCH, $MAX_PITCH
  if $PITCH > 0 then
    acps = $PITCH
    aturns phasor acps
    gavoiced = 1
  endif
  gapeak = sqrt(2) * ampdb(adb)
  ; With a ramp of one turn for its table, HFM gives the cosine of its locked modulator's phase.
  iramp ftgen 0, 0, 4097, -7, 0, 4096, 1
  gacos HFM gapeak, 1 / $RATIO, 2 * $M_PI, iramp, acps, 1, 1, $PHASE, 0, aturns
  gasin HFM gapeak, 1 / $RATIO, 2 * $M_PI, iramp, acps, 1, 1, $PHASE - 90, 0, aturns
  ; At a simple ratio the sound repeats every few periods, and has an offset.
  kratio = $RATIO
  kshare = frac(kratio + 1e-6) < 2e-6 ? 1 : (frac(2 * kratio + 1e-6) < 2e-6 ? 1 / 2 : (frac(3 * kratio + 1e-6) < 2e-6 ? 1 / 3 : (frac(4 * kratio + 1e-6) < 2e-6 ? 1 / 4 : 0)))
  gacycle = acps * kshare * (1 - $KEEP_OFFSET)

  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

opcode Power, a, a
  ain xin
  xout tone:a(tone:a(ain * ain, 4), 4) + 1e-12
endop

instr 2
  ain inch p4
  ashare = sqrt(2 * Power(ain) / Power(gapeak)) ; of this channel in the level
  aangle = $INDEX * ain / (gapeak * ashare + 1e-6)
  ; cos(p + u) = cos p cos u - sin p sin u. A modulator that stands at 90 degrees leaves HFM its index for u.
  agate = gavoiced * $MIX
  aeven HFM gacos * ashare * agate, 0, aangle, 0, 1, $OVER, 1, 90, 0, 0
  aodd HFM gasin * ashare * agate, 0, aangle - $M_PI / 2, 0, 1, $OVER, 1, 90, 0, 0
  aplain vdelay ain, 1000 * $LAG / sr, 1000 * 100 / sr
  aadded = aeven - aodd - vdelay:a(ain * agate, 1000 * $LAG / sr, 1000 * 100 / sr)
  ; Only what the effect adds is filtered, so the input keeps its lowest and highest parts.
  if $CLEANING > 0 then
    aadded cycleblock aadded, gacycle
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
