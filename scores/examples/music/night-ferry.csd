; Night Ferry, a barcarolle in four channels for adaptive flute, strings, piano and bells.
; The channels are front left, front right, rear left and rear right. Every voice has a share in the
; front pair, so the first two alone are a stereo mix.
;
; FM makes the bells, the piano, the bass and the mist. Allpass chains shimmer inside the strings
; (cmstring) and stir the mist (apchain). The flute goes through adaptive FM (DFM), which finds its
; pitch and turns it into a horn as it grows louder.
<CsoundSynthesizer>
<CsInstruments>
sr = 44100
ksmps = 32
nchnls = 4
0dbfs = 1

gaHallLeft init 0
gaHallRight init 0
gaMist init 0

; Put a sound in the room. kacross runs from 0 (left) to 1, and kback from 0 (front) to 1.
; iwet is its share of the reverberation.
opcode Place, 0, akki
  asound, kacross, kback, iwet xin
  aleft = asound * sqrt(1 - kacross)
  aright = asound * sqrt(kacross)
  kfront = sqrt(1 - kback)
  krear = sqrt(kback)
  outq aleft * kfront, aright * kfront, aleft * krear, aright * krear
  gaHallLeft += aleft * iwet
  gaHallRight += aright * iwet
endop

; One bar of accompaniment. It makes no sound, but deals the notes of its chord to the players.
; p4 is the bass, p5 to p8 the chord, and p9 to p11 the levels of strings, mist and piano.
instr Bar
  ieighth = p3 / 6
  if p9 > 0 then
    ; The strings rock up and down, and pass from side to side.
    schedule "String", 0,           2.2, p4 + 12, p9 * .9,  .3
    schedule "String", ieighth,     1.6, p5,      p9 * .7,  .15
    schedule "String", ieighth * 2, 1.3, p6,      p9 * .75, .6
    schedule "String", ieighth * 3, 1.3, p8,      p9 * .9,  .85
    schedule "String", ieighth * 4, 1,   p7,      p9 * .7,  .7
    schedule "String", ieighth * 5, .7,  p6,      p9 * .6,  .4
  endif
  schedule "Mist", 0, p3 + .9, p5, p10
  schedule "Mist", 0, p3 + .9, p6, p10
  schedule "Mist", 0, p3 + .9, p7, p10
  if p11 > 0 then
    schedule "Bass", 0, p3 + .1, p4, p11
    schedule "Piano", ieighth * 2,       ieighth * 4.3, p6, p11 * .8
    schedule "Piano", ieighth * 2 + .02, ieighth * 4.3, p7, p11 * .8
    schedule "Piano", ieighth * 2 + .04, ieighth * 4.3, p8, p11
  endif
endin

; For all the players p4 is a MIDI note number (60 is middle C), and p5 a level from 0 to 1.

; p6 is the ratio for DFM: at 2 the sidebands add the octave below.
giFlute ftgen 0, 0, 4096, 10, 1, .35, .16, .05, .02, .008
instr Flute
  p3 += .09  ; into the next note, for a legato
  icps = cpsmidinn(p4)
  ifade = max(.13, p3 * .18)
  iheld = p3 - .07 - ifade
  abreath transeg 0, .07, -2, .8, iheld * .4, 0, 1, iheld * .6, 0, .8, ifade, 1, 0
  kvibrato poscil linseg:k(0, .25, 0, .5, .005), 5.1
  aair butterbp rand:a(.14), 2 * icps, 600
  aflute = (poscil:a(1, icps * (1 + kvibrato), giFlute) + aair) * abreath
  ; DFM is not told the pitch: it would treat a recording in the same way.
  ahorn DFM aflute, p6, 1.7 * p5 * p5 * abreath / p6
  Place butterhp(ahorn, 120) * .31 * p5, .45, .08, .45
endin

; The chain in the string's loop is modulated just off its pitch, so the harmonics beat slowly.
instr String
  icps = cpsmidinn(p4)
  astring cmstring 1.2 * p5, icps, 3.5, poscil:a(.02, icps + 1.5), 4
  asoft butterlp astring, 900 + 2200 * p5
  Place butterhp(asoft, 70) * linen:a(1, .003, p3, .4), p6, .3, .3
endin

; A body at 1:1, and the ping of a tine at 1:14.
instr Piano
  icps = cpsmidinn(p4)
  abody pmosc expon:a(2 * p5, 2, .3 * p5), icps, 0
  aping pmosc expon:a(.4 * p5, .3, .01), 14 * icps, 0
  akey pmosc expon:a(.11 * p5, 2, .026 * p5), icps, abody + aping
  Place akey * linen:a(1, .003, p3, .2), .7, .15, .3
endin

; The index stays high enough for small loudspeakers to have harmonics to play.
instr Bass
  icps = cpsmidinn(p4)
  amodulator pmosc transeg:a(2, p3, -3, 1), icps, 0
  Place pmosc(transeg:a(0, .015, 0, .25 * p5, p3 - .165, -1.5, .1 * p5, .15, 0, 0), icps, amodulator), .5, .1, .05
endin

; At 1:3.5 the sidebands are a bell's, and the carrier keeps it in tune. It drifts from p6 to the far side.
instr Bell
  p3 = 6
  icps = cpsmidinn(p4)
  adecay transeg 0, .002, 0, 1, p3 - .002, -6, 0
  amodulator pmosc 1.6 * adecay, 3.5 * icps, 0
  Place pmosc(.3 * p5 * adecay, icps, amodulator), line:k(p6, p3, 1 - p6), .62, .7
endin

; Two operators with feedback, a little out of tune with each other.
instr Mist
  icps = cpsmidinn(p4)
  aswell linen 1, .9, p3, 1.1
  kedge = .35 + .45 * p5
  gaMist += (pmosc(1, icps * .998, 0, kedge) + pmosc(.6, icps * 1.002, 0, kedge)) * aswell * .05 * p5
endin

instr Hall
  ; A slowly modulated chain is a delay that differs for each frequency, and keeps changing.
  amist dcblock gaMist
  aleft apchain amist, poscil:a(.6, .13), 32
  aright apchain amist, poscil:a(.6, .17, -1, .5), 32
  Place aleft, .05, .6, .5
  Place aright, .95, .6, .5

  awetleft, awetright reverbsc gaHallLeft, gaHallRight, .89, 6500
  afade linen .6, 0, p3, 3
  awetleft *= afade
  awetright *= afade
  outq awetleft, awetright, delay(awetright, .023), delay(awetleft, .031)
  clear gaHallLeft, gaHallRight, gaMist
endin
</CsInstruments>
<CsScore>
; A beat is an eighth note, six to the bar. The tempo presses on in the crossing, and eases at the end.
t 0 156  24 156  24 168  120 168  120 176  162 176  162 156  168 156  168 168  216 168  216 156  228 156  228 138  240 138  240 120
i "Hall" 0 260

; ---- Harbour: bells in the mist foretell the tune.
;       start length bass chord        strings mist piano
i "Bar" 0     6      38   57 62 65 69  0       .4   0    ; Dm
i "Bar" +     .      34   58 62 65 69  0       .5        ; Bb maj7
i "Bar" +     .      38   57 62 65 69  .3      .5        ; Dm
i "Bar" +     .      33   57 61 64 69  .4      .5        ; A
;        start length note level side
i "Bell" 0     1      69   .7    .1
i "Bell" 3     .      74   .6    .9
i "Bell" 5     .      76   .4    .3
i "Bell" 6     .      77   .7    .8
i "Bell" 12    .      74   .5    .2
i "Bell" 18    .      69   .5    .7

; ---- The tune, over the strings alone. It ends on a question.
b 24
i "Bar" 0 6 38  57 62 65 69  .5  .3  0   ; Dm
i "Bar" + . 34  53 58 62 69              ; Bb maj7
i "Bar" + . 41  57 60 65 69              ; F
i "Bar" + . 36  55 60 64 67              ; C
i "Bar" + . 43  58 62 65 70  .55 .35     ; Gm7
i "Bar" + . 41  57 62 65 69  .6  .4      ; Dm/F
i "Bar" + . 34  53 58 62 65  .5  .35     ; Bb
i "Bar" + . 33  52 57 64 69  .45 .3      ; A
;         start length note level ratio
i "Flute" 0     3      69   .42   1
i "Flute" +     2      74   .46
i "Flute" +     1      76
i "Flute" +     3      77   .52
i "Flute" +     1      76   .46
i "Flute" +     2      74
i "Flute" +     2      72   .44
i "Flute" +     1      69
i "Flute" +     2      72   .48
i "Flute" +     1      77
i "Flute" +     5      76   .5
i "Flute" 24    3      74   .5
i "Flute" +     2      77   .54
i "Flute" +     1      79
i "Flute" +     3      81   .6
i "Flute" +     2      77   .54
i "Flute" +     1      74
i "Flute" +     2      77   .5
i "Flute" +     1      76
i "Flute" +     2      74   .46
i "Flute" +     1      70
i "Flute" +     2      74   .44
i "Flute" +     3      73   .4
i "Bell" 21 1 79 .3 .9
i "Bell" 45 . 81 .3 .1

; ---- The tune again, with piano and bass, and now with its answer.
b 72
i "Bar" 0 6 38  57 62 65 69  .55 .4  .55  ; Dm
i "Bar" + . 34  53 58 62 69               ; Bb maj7
i "Bar" + . 41  57 60 65 69               ; F
i "Bar" + . 36  55 60 64 67               ; C
i "Bar" + . 43  58 62 65 70  .6  .5  .65  ; Gm7
i "Bar" + . 34  58 62 65 69               ; Bb maj7
i "Bar" + . 33  55 61 64 69  .55 .45 .6   ; A7
i "Bar" + . 38  57 62 65 69  .5  .4  .5   ; Dm
i "Flute" 0  3 69 .55 1
i "Flute" +  2 74 .58
i "Flute" +  1 76
i "Flute" +  3 77 .64
i "Flute" +  1 76 .58
i "Flute" +  2 74
i "Flute" +  2 72 .56
i "Flute" +  1 69
i "Flute" +  2 72 .6
i "Flute" +  1 77
i "Flute" +  5 76 .62
i "Flute" 24 2 74 .62
i "Flute" +  1 77
i "Flute" +  2 82 .72
i "Flute" +  1 81
i "Flute" +  2 81 .68
i "Flute" +  1 79
i "Flute" +  2 77 .62
i "Flute" +  1 74
i "Flute" +  2 76 .58
i "Flute" +  1 74
i "Flute" +  2 73 .54
i "Flute" +  1 76
i "Flute" +  5 74 .5
i "Bell" 20 1 84 .25 .2
i "Bell" 21 . 79 .3  .8
i "Bell" 44 . 81 .3  .9
i "Bell" 45 . 77 .3  .1

; ---- The crossing. The flute gains a lower octave, and climbs through F major.
b 120
i "Bar" 0 6 34  53 58 62 65  .45 .5  .5   ; Bb
i "Bar" + . 36  55 60 64 67  .5  .55 .55  ; C
i "Bar" + . 33  55 60 64 69  .55 .6  .6   ; Am7
i "Bar" + . 38  57 62 65 69  .6  .65 .65  ; Dm
i "Bar" + . 43  58 62 65 70  .65 .7  .7   ; Gm7
i "Bar" + . 36  58 64 67 72  .7  .8  .8   ; C7
i "Bar" + . 41  60 65 69 72  .8  .9  .85  ; F
i "Bar" + . 33  61 64 67 73  .85 1   .9   ; A7
i "Flute" 0 2 65 .58 2
i "Flute" + 1 70
i "Flute" + 3 74 .64
i "Flute" + 2 67 .62
i "Flute" + 1 72
i "Flute" + 3 76 .68
i "Flute" + 2 69 .66
i "Flute" + 1 72
i "Flute" + 2 76 .72
i "Flute" + 1 79
i "Flute" + 3 77 .76
i "Flute" + 1 76 .7
i "Flute" + 1 74
i "Flute" 24 2 70 .72
i "Flute" + 1 74
i "Flute" + 3 79 .8
i "Flute" + 2 72 .78
i "Flute" + 1 76
i "Flute" + 2 79 .84
i "Flute" + 1 82
i "Flute" + 4 81 .9
i "Flute" + 1 79 .84
i "Flute" + 1 77
i "Flute" + 2 76 .86
i "Flute" + 1 79
i "Flute" + 2 81 .94
i "Flute" + 1 85

; ---- Open water: the tune at full strength, over a falling line of bells. The cadence is put off.
b 168
i "Bar" 0 6 38  62 65 69 74  .9  1   1    ; Dm
i "Bar" + . 34  58 62 65 69               ; Bb maj7
i "Bar" + . 41  57 60 65 69  .85 .9  .9   ; F
i "Bar" + . 36  55 60 64 67               ; C
i "Bar" + . 43  58 62 65 70  .8  .85 .85  ; Gm7
i "Bar" + . 34  58 62 65 69  .7  .75 .75  ; Bb maj7
i "Bar" + . 33  55 61 64 69  .6  .65 .65  ; A7
i "Bar" + . 34  53 58 62 69  .5  .6  .55  ; Bb maj7
i "Flute" 0  3 86 1 2
i "Flute" +  2 81 .95
i "Flute" +  1 79
i "Flute" +  3 77 .95
i "Flute" +  1 76 .9
i "Flute" +  2 74
i "Flute" +  2 72 .88 1
i "Flute" +  1 69
i "Flute" +  2 72 .9
i "Flute" +  1 77
i "Flute" +  5 76 .9
i "Flute" 24 2 74 .84
i "Flute" +  1 77
i "Flute" +  2 82 .88
i "Flute" +  1 81
i "Flute" +  2 81 .8
i "Flute" +  1 79
i "Flute" +  2 77 .72
i "Flute" +  1 74
i "Flute" +  2 76 .64
i "Flute" +  1 74
i "Flute" +  2 73 .58
i "Flute" +  1 76
i "Flute" +  5 74 .5
i "Bell" 0  1 62 .9  .5
i "Bell" 6  . 86 .5  .1
i "Bell" 12 . 84 .5  .9
i "Bell" 18 . 79 .5  .1
i "Bell" 24 . 77 .45 .9
i "Bell" 30 . 74 .45 .1
i "Bell" 36 . 69 .4  .9

; ---- The far shore: the opening notes once more, and they rise to D major.
b 216
i "Bar" 0 6 43  58 62 64 67  .45 .5  .45  ; Gm6
i "Bar" + . 33  57 62 65 69  .4  .45 .4   ; Dm/A
i "Bar" + . 33  55 62 64 69  .35 .4  .35  ; A7 sus4
i "Bar" + . 33  55 61 64 69  .3  .4  0    ; A7
i "Bell" 0 1 70 .45 .2
i "Bell" 3 . 74 .4  .8
i "Bell" 5 . 76 .3  .3
i "Bell" 6 . 77 .45 .7
i "Flute" 12 3  69 .42 1
i "Flute" +  3  74 .44
i "Flute" +  6  76 .46
i "Flute" +  9  78 .42
i "Bass"   24   11 38 .5
i "Mist"   24   13 57 .5
i "Mist"   .    .  62
i "Mist"   .    .  66
i "String" 24   9  50 .45 .1
i "String" 24.4 .  57 .35 .3
i "String" 24.8 .  62 .35 .5
i "String" 25.2 .  66 .35 .7
i "String" 25.7 .  69 .35 .9
i "Bell"   27   1  81 .3  .1
i "Bell"   30   .  86 .3  .9
</CsScore>
</CsoundSynthesizer>
