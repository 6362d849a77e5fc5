; Every kind of declaration.
<CsoundSynthesizer>
<CsInstruments>
0dbfs = 1
#define GAIN #1#     ; @curve 0..2 gain
#define HZ #300#     ; @number hz 1..4000 frequency of the modulator
#define RATIO #1#    ; @number ratio 0.1..10 divides the frequency
#define LATE #0#     ; @whole 0..100 frames of delay
#define SHAPE #0#    ; @choice ring,tremolo the kind of modulation
#define OTHER #"-i"# ; @file a sound to add
#define MIN_PITCH #100#  ; @number hz 10..4000 lowest pitch
#define MAX_PITCH #1000# ; @number hz 10..4000 highest pitch
#define LATENCY #$LATE# ; @latency
#define LENGTH #0.5#    ; @length
#define TRACKED #1#     ; @tracked
instr 1
  aother diskin2 $OTHER
  out delay(inch:a(1) * ($SHAPE + oscili:a(1, $HZ / $RATIO)) + aother, ($LATE + .25) / sr) * $GAIN / 4
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
