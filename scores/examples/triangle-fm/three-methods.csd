; Triangle FM, sine FM and Saunders' second method, side by side on one swell.
; The triangle needs only additions. Its spectrum is close to that of sine FM with 8 / pi^2 of the
; index, plus weak sidebands from the triangle's own harmonics. The second method is sine FM again,
; with the multiplications done by adding two displaced table lookups.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 1
0dbfs = 1

instr 1
  icps = 220
  aamp linen .35, .05, p3, .2
  aindex linseg 0, p3 / 2, 5, p3 / 2, 0
  if p4 == 1 then
    out trifm(aamp, icps, 2 * icps, aindex)
  elseif p4 == 2 then
    out poscil(aamp, icps + poscil:a(aindex * 2 * icps, 2 * icps))
  else
    out newfm(aamp, icps, 2 * icps, aindex)
  endif
endin
</CsInstruments>
<CsScore>
i1 0   1.5 1  ; triangle
i1 1.7 .   2  ; sine
i1 3.4 .   3  ; second method
</CsScore>
</CsoundSynthesizer>
