; Keep or remove a range of frequencies.
; A second-order Butterworth filter: 3 dB down at the cutoff, or at the edges of the band.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 16
nchnls = 2
0dbfs = 1

#define TYPE #0#    ; @choice lowpass,highpass,bandpass,bandreject the kind of filter
#define HZ #1000#   ; @curve hz 1..96000 the cutoff, or the centre of the band, as 440 or A4
#define WIDTH #200# ; @curve 1..96000 width of the band in hertz

instr 1
  p3 = filelen("-i")
  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

instr 2
  ain inch p4
  khz limit $HZ, 1, .49 * sr
  kwidth limit $WIDTH, 1, .49 * sr
  if $TYPE == 0 then
    aout butterlp ain, khz
  elseif $TYPE == 1 then
    aout butterhp ain, khz
  elseif $TYPE == 2 then
    aout butterbp ain, khz, kwidth
  else
    aout butterbr ain, khz, kwidth
  endif
  outch p4, aout
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
