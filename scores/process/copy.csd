; Change nothing, to convert a file to another format.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 2
0dbfs = 1

; Starts a note for each channel, as long as the input.
instr 1
  p3 = filelen("-i")
  ichannel = 1
  while ichannel <= nchnls do
    schedule 2, 0, p3, ichannel
    ichannel += 1
  od
endin

instr 2
  outch p4, inch:a(p4)
endin
</CsInstruments>
<CsScore>
i1 0 1
</CsScore>
</CsoundSynthesizer>
