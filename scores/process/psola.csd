; Change the pitch or the length of a voice, and keep its formants.
; It needs one voice or instrument at a time, and is best within an octave.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define SEMITONES #0#    ; @curve -36..36 transposition
#define FACTOR #1#       ; @curve 0.05..100 length of the output over that of the input
#define FORMANTS #0#     ; @curve -12..12 semitones by which the formants move
#define MIN_PITCH #27.5# ; @number hz 10..5000 lowest pitch to track
#define MAX_PITCH #4200# ; @number hz 10..5000 highest pitch to track

#define LENGTH #$FACTOR# ; @length
#define TRACKED #($SEMITONES != 0 ? 1 : 0)# ; @tracked

instr 1
  p3 = filelen("-i") * $LENGTH
  aout[] psola "-i", $FACTOR, semitone($SEMITONES), semitone($FORMANTS), $MIN_PITCH, $MAX_PITCH
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
