opcode Half, a, a             ;! Half has 1 result, but no xout
  ain xin
endop

instr Tone
  tlevels init 4
  tlevels[0] = 1
  kcopy = tlevels             ;! tlevels, which is a k-array
  kall[] init 4
  ksome[] slicearray kall, 0, tlevels[0] ;! ilast: the first and the last element
  ksome getrow kall           ;! krow: which row
  vaset 1, 0, kcopy           ;! sets a sample of an audio signal
endin

instr Tone                    ;! defined twice, and the first definition counts
endin
