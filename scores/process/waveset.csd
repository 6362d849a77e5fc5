; Repeat, omit, reverse or replace the single cycles of a wave.
; Repeating makes the sound longer, and gives noise a pitch; omitting roughens it;
; substituting plays a sine in place of each set of cycles.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define MODE #0#   ; @choice repeat,omit,reverse,substitute what is done to the sets
#define REPEAT #2# ; @curve 0.05..100 repeat: times that each set is played
#define SHARE #.5# ; @curve 0..1 omit: share of the sets that fall silent
#define DEPTH #1#  ; @curve 0..1 reverse: share of the sets; substitute: share of the sine
#define GROUP #1#  ; @curve 1..1000 cycles in a set

#define LENGTH #($MODE == 0 ? $REPEAT : 1)# ; @length

instr 1
  p3 = filelen("-i") * $LENGTH
  krepeat = $MODE == 0 ? $REPEAT : 1
  komit = $MODE == 1 ? $SHARE : 0
  kreverse = $MODE == 2 ? $DEPTH : 0
  ksubstitute = $MODE == 3 ? $DEPTH : 0
  aout[] wavecycles "-i", krepeat, komit, kreverse, ksubstitute, $GROUP
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
