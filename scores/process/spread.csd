; Widen or narrow the spacing of the partials, above a fundamental that stays.
; Try 1.02 for the stiffness of a piano string, and 1.3 for a bell.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define AMOUNT #1.2# ; @curve 0.1..8 what the spacing is multiplied by
#define PITCH #0#    ; @curve hz 0..20000 the frequency that stays, as 220 or A3; 0 tracks the pitch
#define WINDOW #.05# ; @number 0..1 seconds analysed at once; 0 chooses from the sound

instr 1
  p3 = filelen("-i")
  kbase = $PITCH
  if $PITCH == 0 then
    acps, adb, avoiced filepitch "-i"
    kbase downsamp acps
  endif
  aout[] timestretch "-i", 1, 1, 0, $AMOUNT, kbase, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
