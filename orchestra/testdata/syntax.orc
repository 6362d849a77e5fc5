#define HALF(x) #($x / 2)#
instr 1
  a1 oscili .5 440            ;! a comma or an operator is missing before 440
  a2 oscili .5,, 440          ;! a value is missing between "," and ","
  a3 = (a1 + a2 * 2           ;! this "\(" is never closed
  a4 = a3 + a2)               ;! this "\)" closes nothing
  k1 = p4 > 1 ? 2             ;! lacks its ": value"
  k2 = $HALF(k1) * * 2        ;! a value is missing between "\*" and "\*"
  k3 = −1                     ;! typographic minus
  prints “hello”              ;! typographic quote
  prints 'hello'              ;! single quotes
  kdurée = 1                  ;! a name cannot contain 'é'
  i1 = (0,5) * 2              ;! decimal comma
  and now the second voice    ;! no known opcode.*comment
  1 + 2                       ;! no opcode and is no assignment
  if k1 > (2 then             ;! never closed
    out a4
  endif
  i2 = 3 *                    ;! a value is missing after "\*"
endin
