; Add the same number of hertz to every partial.
; A few hertz detune a note, and a hundred make it metallic. What falls below 0 Hz is dropped.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 64
nchnls = 2
0dbfs = 1

#define HZ #100#     ; @curve -20000..20000 the shift
#define WINDOW #.05# ; @number 0..1 seconds analysed at once; 0 chooses from the sound

instr 1
  p3 = filelen("-i")
  aout[] timestretch "-i", 1, 1, $HZ, 1, 0, $WINDOW
  out aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
