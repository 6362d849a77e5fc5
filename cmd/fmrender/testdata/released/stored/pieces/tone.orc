sr = 8000
0dbfs = 1
instr Tone
  out oscili:a(p4, 440)
endin
