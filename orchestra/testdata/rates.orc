instr 1
  a1 oscili .5, 440
  k1 line 0, 1, 1
  iamp = a1                   ;! iamp is an i-value.*a1, which is an audio signal
  i2 = k1 * 2                 ;! k1 \* 2, which is a control signal.*i\(\.\.\.\)
  k2 line 0, k1, 1            ;! argument 2 of line .*must be an i-value, but k1 is a control.*usage: kres line
  a2 oscili .5                ;! oscili needs at least 2 arguments, but has 1.*usage: ares oscili
  k3 line 0,5, 1, 1           ;! takes 3 arguments at most.*is 0,5 a decimal comma
  i3 = 0,5                    ;! 1 result but 2 values.*decimal comma
  i4 oscili .5, 440           ;! oscili cannot set i4, which is an i-value
  oscili .5, 440              ;! oscili gives 1 result, but this line has no results
  i5 abs k1                   ;! must be an i-value, but k1 is a control signal
  out k1                      ;! must be an audio signal.*a\(\.\.\.\)
  k4 init k1                  ;! init needs an i-value
  k5 = a1 > 0 ? 1 : 0         ;! a condition cannot test a1
  S1 = k(3)                   ;! S1 is a string
  i6 = "a" + 1                ;! \+ does not work on "a"
  i7 = k1[0]                  ;! k1 is a control signal \(k-rate\), not an array
  iA[] init 2
  iA[k1] = 1                  ;! index cannot be a control signal
  i8 = iA                     ;! write i8\[\] to make it an array
  a1[0] = a1                  ;! one sample of it
  i9 = out(a1)                ;! cannot give the one value
  vincr a1 * 2, a1            ;! must be a variable
endin
