sr = 44100
kr = 4410
ksmps = 100                   ;! sr = 44100, kr = 4410 and ksmps = 100 disagree
nchnls = 0                    ;! nchnls is 0, outside its limits

opcode Bad, a, z              ;! 'z' is no type of an input
endop
opcode Short, a               ;! opcode needs a name, its result types and its argument types
endop
opcode Mixed, k, ak
  k1, k2 xin                  ;! argument 1 of Mixed is an audio signal.*k1 is a control signal
  xout k1, k2                 ;! Mixed has 1 result, but this xout gives 2
endin                         ;! opcode ends with endop, not endin

instr 1
  if p4 > 1 then              ;! this if has no endif
  while p4 < 1 do
  endif                       ;! the while above needs its od
  od
  a1 deltap .1, p4            ;! must be a constant number
  xout p4                     ;! belongs between opcode and endop
  if p4 > 2                   ;! needs then or goto
  else
  else                        ;! follows the else
  endif
endin
endin                         ;! this endin has nothing to end
instr 2                       ;! this instr has no endin
  od                          ;! has no while or until
