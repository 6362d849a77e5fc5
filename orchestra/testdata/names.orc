; Each line with a mark must fail, with a message that matches what follows the mark.
gilevel = 0.5
opcode Gain, a, ak
  ain, kgain xin
  xout ain * kgain
endop

instr 1
  a1 oscli .5, 440            ;! no opcode named "oscli".*did you mean "oscili"
  asig oscili .5, \
    gilevl                    ;! no variable named "gilevl".*"gilevel"
  out asgi                    ;! no variable named "asgi".*"asig"
  outt asig                   ;! no opcode named "outt".*"out"
  ouths asig, asig            ;! no opcode named "ouths"
  a2 = Gian(a1, 2)            ;! did you mean "Gain"
  kcount = kcount + 1         ;! kcount is read before it is set.*kcount init 0
  level = 3                   ;! "level" cannot name a variable
  sr = 48000                  ;! only in the header
  i1 = times                  ;! write times\(
  goto nowhere                ;! no label named "nowhere"
  ctrlselect 1                ;! ctrlselect needs a live MIDI port
  ix system_i 1, "ls"         ;! runs other programs
  OSCsend 1, "host", 1, "/a"  ;! uses the network
  FLloadsnap "a", 1           ;! needs a window
  a3 hrtfer a1, 1, 1          ;! not supported yet
endin

instr 1                       ;! instrument 1 is defined twice
endin
instr 2.5                     ;! whole number
endin
