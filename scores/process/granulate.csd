; Cut a sound into grains, and scatter, repeat, reverse or respace them.
; Spread out: --factor 3 --density 7 --scatter 0. Cut short: --factor 0.5 --size 0.02.
; A stutter: --repeat 6 --density 15 --size 0.13 --jitter 0.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define FACTOR #1#    ; @curve 0.05..100 length of the output over that of the input
#define SEMITONES #0# ; @curve -36..36 transposition
#define SIZE #.06#    ; @curve 0.002..1 seconds in a grain
#define DENSITY #50#  ; @curve 0.1..2000 grains a second
#define SCATTER #.05# ; @curve 0..600 seconds by which a grain may stray from its place
#define JITTER #.3#   ; @curve 0..1 unevenness of the beat of the grains
#define REVERSE #0#   ; @curve 0..1 share of the grains that play backwards
#define REPEAT #1#    ; @curve 1..10000 times that each grain is played
#define ORDER #0#     ; @choice forward,backward order of the grains
#define ENVELOPE #0#  ; @choice hann,triangle,trapezoid,gaussian,decay,swell shape of a grain
#define WITH #""#     ; @file a second sound to take grains from
#define BLEND #.5#    ; @curve 0..1 share of the grains from the second sound

#define LENGTH #$FACTOR# ; @length

instr 1
  p3 = filelen("-i") * $LENGTH
  ishape = 0
  if $ENVELOPE == 1 then
    ishape ftgen 0, 0, 1025, 7, 0, 512, 1, 512, 0
  elseif $ENVELOPE == 2 then
    ishape ftgen 0, 0, 1025, 7, 0, 128, 1, 768, 1, 128, 0
  elseif $ENVELOPE == 3 then
    ishape ftgen 0, 0, 1025, 20, 6
  elseif $ENVELOPE == 4 then
    ishape ftgen 0, 0, 1025, 16, 0, 32, 0, 1, 992, -5, 0
  elseif $ENVELOPE == 5 then
    ishape ftgen 0, 0, 1025, 16, 0, 992, 5, 1, 32, 0, 0
  endif
  kfactor = $FACTOR * (1 - 2 * $ORDER)
  if strlen($WITH) == 0 then
    aout[] granulate "-i", kfactor, semitone($SEMITONES), $SIZE, $DENSITY, $SCATTER, $JITTER, $REVERSE, $REPEAT, ishape
  else
    aout[] granulate2 "-i", $WITH, $BLEND, kfactor, semitone($SEMITONES), $SIZE, $DENSITY, $SCATTER, $JITTER, $REVERSE, $REPEAT, ishape
  endif
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
