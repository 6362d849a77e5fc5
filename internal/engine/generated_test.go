package engine_test

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

// writer makes random orchestras with feedback, branches, reinit, delay lines, calls and shared state.
type writer struct {
	*rapid.T
	strings.Builder
	labels int
	kinds  []int // if set, the only kinds of shared statement
	shared bool  // the instrument may use globals, tables that change, and events
}

func (w *writer) pick(options ...string) string { return rapid.SampledFrom(options).Draw(w.T, "pick") }
func (w *writer) between(lo, hi int) int        { return rapid.IntRange(lo, hi).Draw(w.T, "number") }

func (w *writer) line(format string, args ...any) { fmt.Fprintf(w, format+"\n", args...) }

func (w *writer) audio() string   { return w.pick("a1", "a2", "a3") }
func (w *writer) control() string { return w.pick("k1", "k2", "k3") }
func (w *writer) value() string {
	return w.pick("k1", "k2", "k3", "p4", ".3", "i1", "gk1", "gi1", "kgate")
}
func (w *writer) bus() string { return w.pick("ga1", "ga2") }

func (w *writer) block(depth int) {
	for range w.between(1, 5) {
		switch kind := w.between(0, 9); {
		case kind < 2 && depth < 2:
			w.flow(depth + 1)
		case kind < 4 && w.shared:
			w.sharedStatement()
		default:
			w.statement()
		}
	}
}

func (w *writer) statement() {
	switch w.between(0, 24) {
	case 0:
		w.line("%s %s %s, 300 + %s%s, 1", w.audio(), w.pick("oscili", "oscili", "oscil", "oscil3"), w.pick(".5", ".5", "kgate", "sin(a1)", "a2"),
			w.pick("100 * ", ""), w.pick(w.audio(), w.value()))
	case 1:
		w.line("%s oscili .9, %d", w.control(), w.between(5, 90))
	case 2:
		w.line("%s = %s * .4 %s %s * .5", w.audio(), w.audio(), w.pick("+", "-", "*"), w.pick(w.audio(), w.value()))
	case 3:
		w.line("%s = sin(%s %s %s)", w.control(), w.control(), w.pick("+", "-", "*"), w.value())
	case 4:
		w.line("%s = %s", w.audio(), w.pick(w.audio(), w.value()))
	case 5:
		w.line("%s = %s", w.control(), w.value())
	case 6:
		w.line("%s tone %s, 900 + 300 * %s", w.audio(), w.audio(), w.value())
	case 7:
		w.line("%s rms %s, 50", w.control(), w.audio())
	case 8:
		w.line("adump delayr .03\n%s %s\ndelayw %s * .5 + %s * .4", w.audio(),
			w.pick("deltap .01", "deltapi .003 + .002 * sin(k1)", "deltap3 .0005", "= adump"), w.audio(), w.audio())
	case 9:
		w.line("%s, %s "+w.pick("Fine %s, %s", "Loop %s, %s, p4"), w.audio(), w.control(), w.audio(), w.value())
	case 10:
		w.line("%s Stack %s, %d", w.audio(), w.audio(), w.between(0, 2))
	case 11:
		w.line("%s linsegr 0, .01, 1, .02, 0", w.pick(w.audio(), w.control()))
	case 12:
		w.line("printks \"%%g %%g\\n\", .03, p1, %s", w.control())
	case 13:
		w.line("%s randi .5, 200", w.pick(w.audio(), w.control()))
	case 14, 15:
		filter := w.pick("butterlp %s, 2000 * %s", "reson %s, 900 + 300 * %s, 200, 1", "areson %s, 900, 400 + 99 * %s, 1", "atone %s, 900 + 300 * %s")
		for range w.between(1, 3) {
			w.line("%s "+filter, w.audio(), w.audio(), w.pick(w.value(), "p4"))
		}
	case 16:
		x := w.pick(w.audio(), w.control())
		w.line("%s tablei %s + .1, 1, 1, %s, 1", x, x, w.pick("0", "p4"))
	case 17:
		w.line("%s = (%s %s %s ? k1 %% .7 : k2 / 3)", w.control(), w.control(), w.pick("<", ">=", "==", "!="), w.value())
	case 18:
		w.line("%s %s", w.audio(), w.pick("phasor 700 * p4", "oscili .5, 300, 1, p4 - .25", "tone a1, 500, p4", "poscil k1, 500 - 2000 * p4, 1", "poscil3 .5, 900 * kgate, 1"))
	case 19:
		w.line("%s", w.pick("a1[ksmps - 1] = k1", "k2 = a2[ksmps / 2]", "a3[0] = a1[0] * .5", "kown[1 + sin(k1) * .9] = k2", "k3 = kown[1]", "a1, a2 pan2 a3, a1"))
	case 22:
		w.labels++
		w.line("fa%[1]d pvsanal %[2]s, 128, 32, 128, 1\nfb%[1]d %[3]s\n%[4]s = sin(pvsynth(fb%[1]d))", w.labels, w.audio(),
			fmt.Sprintf(w.pick("pvsgain fa%d, sin(k1)", "pvscale fa%d, 1.2", "pvsmix fa%[1]d, fa%[1]d"), w.labels), w.audio())
	case 20, 21:
		w.line("kown[%s] = %s\n%s %s", w.pick("0", "1"), w.value(), w.audio(), w.pick("Bank kown, 1", "Bank kown, 0, 1", "Bank gkList, 1", "Sum kown, a1"))
	default:
		w.line("outch %s, %s", w.pick("1", "2", "(p4 > .2 ? 1 : 2)"), w.audio())
	}
}

func (w *writer) sharedStatement() {
	kind := w.between(0, 20)
	if w.kinds != nil {
		kind = w.kinds[kind%len(w.kinds)]
	}
	switch kind {
	case 0, 1, 2:
		w.line("%s += %s * .1", w.bus(), w.audio())
	case 3, 4:
		w.line("%s = sin(%s)", w.audio(), w.bus())
	case 5, 6:
		w.line("%s = 0", w.bus())
	case 7:
		w.line("%s = %s", w.bus(), w.audio())
	case 8:
		w.line("%s", w.pick("gk1 = k1", "gi1 = p4", "gk1 init p4", "ga1 init .1"))
	case 9:
		w.line("%s", w.pick("tablew k1, 7 + 7 * sin(k2), 1", "tableiw p4, 3, 1"))
	case 10:
		w.line("%s", w.pick("zawm a1 * .1, 1", "a2 = sin(zar:a(1))", "zacl 0, 1", "zaw a3, 1 + sin(k1)", "zaw a3, 1", "zkw k1, 0", "k2 zkr 0"))
	case 11:
		w.line("schedkwhen metro(30), 0, 0, 9, 0, .01, %s", w.value())
	case 12:
		w.line("%s", w.pick("a1, a2 monitor\na1 = sin(a1)\na2 = sin(a2)", "k1 = sin(active:k(1))", "turnoff2 (k1 > .8 ? 2 : 0), 1, 1"))
	case 13, 14:
		w.line("%s", w.pick("gk2 rms a1", "gk2 = k2", "k1 = sin(gk2)", "a2 = a2 * sin(gk2)", "gk2 = sin(gk2 + k3)", "i1 = sin(i(gk2))", "k3 oscili gk2 * .1, 9"))
	case 15:
		w.line("%s", w.pick(`chnset k1, "x"`, `k2 chnget "x"`, "zkw k3, 0\nk1 zkr 0\nzkw k2, 0",
			"zkw kgate, 1\nif zkr(1) > 0 then\na1 = tone(a1, 900) + oscili:a(.1, 99)\na2 = atone(a1, 900)\nendif", `i1 chnget "x"`, `chnset p4, "x"`, "zkwm sin(k3) * .001, 0", "zkcl 0, 1"))
	case 16, 17:
		w.line("%s", w.pick("tablew sin(a1), phasor:a(1.3), 2, 1, 0, p4 * 4", "a2 tablei phasor:a(1.3) - p4, 2, 1, 0, 1", "a3 table3 phasor:a(.9, p4), 2, 1",
			"a1 oscili .5, 2, 2", "i1 table 90, 2", "tabw sin(a3), phasor:a(9) * 999, 2"))
	case 18:
		w.line("%s", w.pick("tablew sin(k1), 2, 3", "k2 table 2, 3", "k3 tab p4 * 5, 3", "k1 tablei 1.5, 3"))
	case 19:
		w.line("%s", w.pick("k1 = gkList[p4 * 3]", "k2 = gkList[1 + sin(k3) * .9]", "gkList = gkList * .5"))
	default:
		w.line("%s", w.pick("gkList[0] = k1", "k2 = gkList[0]", "gkList[1] init p4", "k3 = gkList[1]"))
	}
}

func (w *writer) flow(depth int) {
	w.labels++
	label := w.labels
	switch w.between(0, 6) {
	case 6:
		w.sampleLoop()
	case 0, 1:
		w.line("if %s > .2 then", w.pick(w.value(), "kgate", "kgate * k(p4) * 9"))
		w.block(depth)
		if w.between(0, 1) == 0 {
			w.line("else")
			w.block(depth)
		}
		w.line("endif")
	case 2:
		w.line("again%d:\ntimout 0, .0%d, on%d\nreinit again%d\non%d:\ni1 = sin(i1 + i(k1) + 1)", label, w.between(1, 4), label, label, label)
		w.block(depth)
		w.line("rireturn")
	case 3:
		w.line("kturn%d = 0\nwhile kturn%d < 2 do\nkturn%d += 1", label, label, label)
		w.statement()
		w.line("od")
	case 4:
		w.line("if timeinsts() > .05 && %s > .1 then\nturnoff\nendif", w.pick(w.control(), "kgate"))
	default:
		w.line("tigoto tied%d", label)
		w.block(depth)
		w.line("tied%d:", label)
	}
}

// sampleLoop writes a loop over the samples of a period, whose length may differ from note to note.
func (w *writer) sampleLoop() {
	w.labels++
	n := w.labels
	w.line("kturn%d = 0\nturn%d:\nk1 = sin(%s[kturn%d] * .5 + k1 * .4)", n, n, w.audio(), n)
	w.line("if k1 > %s then\nk2 = k2 * .5 + k1\n%s\nendif", w.value(), w.pick("", "kown[1] = k2", "k3 = kown[1] * .5", "a2 = a3 * .5 + k2", "k3 = k(a1)"))
	w.line("%s[kturn%d] = sin(k1 - k2 * .1)", w.audio(), n)
	w.line("loop_lt kturn%d, 1, %s, turn%d", n, w.pick("ksmps", "ksmps * p4", "ksmps * abs(sin(k1))"), n)
}

const generatedHeader = `
sr = 22050
nchnls = 2
0dbfs = 1
zakinit 2, 1
ga1 init 0
ga2 init 0
gk1 init .5
gk2 init 0
gi1 init .1
gkList[] init 2
opcode Fine, ak, ak
  setksmps 1
  ain, kin xin
  aback init 0
  aback = sin(ain + aback * .5 + kin + gk1)
  xout aback, k(aback)
endop
opcode Loop, ak, aki
  setksmps 1
  ain, kin, iway xin
  kback init 0
  if iway > .3 then
    kback = kback * .5 + kin
  endif
  kback = sin(k(ain) + kback)
  xout tone:a(a(kback), 3000), kback
endop
opcode Stack, a, ai
  ain, idepth xin
  if idepth > 0 then
    ain Stack ain, idepth - 1
  endif
  xout tone:a(ain, 2000)
endop
opcode Bank, a, k[]i
  kamps[], inth xin
  asig oscili sin(kamps[inth]), 200 + 300 * inth
  if inth > 0 then
    asig += Bank(kamps, inth - 1)
  endif
  xout asig * .5
endop
opcode Sum, a, k[]a
  setksmps 1
  kamps[], ain xin
  kmore[] = kamps * k(ain)
  if sumarray(kamps) > .2 then
    ain = Bank(kamps, 1)
  endif
  xout sin(ain + Bank(kmore, 1))
endop
instr 9
  outs oscili:a(.1 * p4, 700), a(gk1)
endin
`

func generate(t *rapid.T) (orchestra, score string) {
	w := &writer{T: t}
	w.line("ksmps = %s%s", w.pick("1", "4", "10", "64", "600"), generatedHeader)
	for number := 1; number <= 3; number++ {
		w.shared = w.between(0, 3) > 0
		w.line("instr %d\n%s", number, w.pick("i1 = p4", "if p4 > .2 then\ni1 = p4\nendif"))
		w.line("tigoto start\na1 init .1\na2 init 0\nk1 init 0\nk2 init .3\nkown[] init 2\nstart:")
		w.line("%s", w.pick("a3 init 0\nk3 init 0", "if k1 > .5 then\na3 = a1\nk3 = k2\nendif", "if p4 > .2 then\na3 = a1\nk3 = k2\nendif"))
		w.line("kgate oscili 1, %d", w.between(3, 60))
		w.block(0)
		w.block(0)
		w.line("outs %s * i1, %s", w.audio(), w.audio())
		if w.shared && w.between(0, 1) == 0 {
			w.line("outs sin(ga1), sin(ga2)\nclear ga1, ga2")
		}
		w.line("endin")
	}
	orchestra = w.String()
	w.Reset()
	w.line("f1 0 16 10 1\nf2 0 16384 10 1\nf3 0 4 -2 .1 .2\nf0 .1")
	for range w.between(1, 7) {
		number := w.between(1, 3)
		w.line("i%d%s %g %s%g %g", number, w.pick("", "", ".1"), float64(w.between(0, 400))/997,
			w.pick("", "", "", "-"), float64(w.between(0, 500))/991, float64(w.between(0, 5))/10)
		for range max(w.between(-6, 6), 0) { // a chord, whose notes may play as a gang
			w.line("i%d %s %s %g", number, w.pick("0", "0", ".03"), w.pick(".2", ".31"), float64(w.between(0, 50))/100)
		}
	}
	w.line("%s", w.pick("", "", "f1 .2 16 10 1 1", "i-1.1 .3 0", "a0 .1 .05"))
	return orchestra, w.String()
}

// generateWiring returns long notes in short instruments that are mostly about what they share, so
// that they are divided, recorded and cycled in every way.
func generateWiring(t *rapid.T) (orchestra, score string) {
	w := &writer{T: t}
	w.kinds = rapid.SampledFrom([][]int{nil, {0, 3, 13, 14}, {13}, {0, 3, 5, 11, 13}, {16}, {0, 3, 11, 13, 16}, {10, 15}, {18, 19, 20}, {0, 3, 7, 8, 12}, {0, 3, 5, 7}, {3, 7, 10}}).Draw(t, "kinds")
	w.line("ksmps = %s%s", w.pick("1", "10", "64"), generatedHeader)
	for number := 1; number <= 4; number++ {
		w.line("instr %d\ni1 = p4\nkown[] init 2\nkgate oscili 1, %d", number, w.between(3, 60))
		w.line("k1 = kgate * p4\nk2 linseg 0, p3, 1\nk3 %s", w.pick("= .5", "linsegr 0, .1, 1, .3, 0"))
		w.line("a1 oscili .5, 200 + 900 * p4, 1\na2 tone a1 * k3, 700\na3 = a1 * a2")
		for range w.between(1, 4) {
			switch w.between(0, 11) {
			case 0:
				w.statement()
			case 1:
				w.line("if %s > .9 then\nturnoff\nendif", w.pick("k2", "k3 * k2 * 2", "rms(a2) * 4"))
			case 2:
				w.line("if kgate > 0 then")
				w.sharedStatement()
				w.line("endif")
			default:
				w.sharedStatement()
			}
		}
		w.line("outs butterlp(a1 + a2, 900) * sin(i1), a3 + sin(k1 + k2 + k3)")
		w.line("%s\nendin", w.pick("", "", "", "outs sin(ga1), sin(ga2)\nclear ga1, ga2"))
	}
	orchestra = w.String()
	w.Reset()
	w.line("f1 0 16 10 1\nf2 0 16384 10 1\nf3 0 4 -2 .1 .2")
	for range w.between(2, 9) {
		w.line("i%d %s %s %g", w.between(1, 4), w.pick("0", "0", ".13", ".5", ".9003"), w.pick("1.6", "1.6", ".3", "-1"), float64(w.between(0, 5))/10)
	}
	w.line("f0 1.6")
	return orchestra, w.String()
}

func TestGeneratedWiringGivesTheSameBytesInEveryMode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		orchestra, score := generateWiring(t)
		t.Logf("%s\n%s", orchestra, score)
		requireSameInEveryMode(t, orchestra, score, rapid.Bool().Draw(t, "block timing"))
	})
}

// A patch has an instrument for each module, so its wires run forward and back in every order.
func TestGeneratedPatchesGiveTheSameBytesInEveryMode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &writer{T: t}
		w.line("sr = 22050\nksmps = %s\nnchnls = 2\n0dbfs = 1\nzakinit 5, 1", w.pick("2", "10", "64"))
		const modules = 7
		for number := 1; number <= modules; number++ {
			w.line("instr %d\n%s\nendin", number, w.pick(
				"zaw oscili:a(.5, 300 + 99 * sin(zar:a(p4))), p5", "zaw oscili:a(.5, 99 + p4), p5", "zawm oscili:a(.5, 700 + p4), p5",
				"zawm tone(sin(zar:a(p4)), 900), p5", "outs zar:a(p4), zar:a(p5)", "outch 1, zar:a(p4)\nzacl p4, p4", "zacl p5, p5"))
		}
		orchestra := w.String()
		w.Reset()
		for range w.between(2, 9) {
			w.line("i%d %s %s %d %d", w.between(1, modules), w.pick("0", "0", "0", ".13", ".9003"), w.pick("1.6", "1.6", ".3001"), w.between(0, 4), w.between(0, 4))
		}
		t.Logf("%s\n%s", orchestra, w.String())
		requireSameInEveryMode(t, orchestra, w.String(), rapid.Bool().Draw(t, "block timing"))
	})
}

func TestGeneratedPiecesGiveTheSameBytesInEveryMode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		orchestra, score := generate(t)
		t.Logf("%s\n%s", orchestra, score)
		requireSameInEveryMode(t, orchestra, score, rapid.Bool().Draw(t, "block timing"))
	})
}

// loopBlock writes statements on single samples, of the kinds that a gang runs in lanes.
func (w *writer) loopBlock(depth int) {
	for range w.between(1, 4) {
		switch w.between(0, 9) {
		case 8, 9:
			w.sampleLoop()
		case 0, 1:
			if depth < 3 {
				w.line("if %s %s %s then", w.value(), w.pick("<", ">=", "!=", "> .1 && kgate <"), w.pick(w.value(), "0"))
				w.loopBlock(depth + 1)
				if w.between(0, 1) == 0 {
					w.line("%s", w.pick("else", "elseif kgate > p4 then"))
					w.loopBlock(depth + 1)
				}
				w.line("endif")
			}
		case 2, 3:
			w.line("%s = %s(%s %s %s)", w.control(), w.pick("sin", "tanh", "frac"), w.control(), w.pick("+", "-", "*", "/ 3 +", "% .7 +"), w.value())
		case 4:
			w.line("%s = (%s == %s ? kgate : %s)", w.control(), w.control(), w.value(), w.value())
		case 5:
			x := w.pick(w.audio(), w.control())
			w.line("%s %s %s + %s, 1, 1, %s, 1", x, w.pick("table", "tablei", "table3"), x, w.value(), w.pick("0", "0", "p4"))
		case 6:
			w.line("%s", w.pick("k1 port k2, .01", "k2 oscili .9, 50 + 20 * k3", "a1 tone a2, 900", "k3 = k(a1)", "k2 timeinsts", "a2, k1 Loop a3, kgate, p4"))
		default:
			w.line("%s = %s * .5 + %s * .4", w.audio(), w.audio(), w.pick(w.audio(), w.value()))
		}
	}
}

func TestGeneratedChordsWithFeedbackGiveTheSameBytesInEveryMode(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := &writer{T: t}
		w.line("ksmps = %s%s", w.pick("1", "7"), generatedHeader)
		w.line("instr 1\ngk1 oscili .5, 31\nendin\ninstr 2\ni1 = p4 * 2\nkgate oscili 1, 20 + 90 * p4")
		w.line("a1 init .1\na2 init 0\na3 init p4\nk1 init 0\nk2 init .3\nk3 init p4\nkown[] init 2")
		w.loopBlock(0)
		w.loopBlock(0)
		w.line("outs a1 + a2 * .3 + a3 * .7, a(k1 + k2 * .3 + k3 * .7)\nendin")
		orchestra := w.String()
		w.Reset()
		w.line("f1 0 16 10 1\ni1 0 .2")
		for range w.between(3, 11) {
			w.line("i2 %s %s %g", w.pick("0", "0", ".03"), w.pick(".2", ".23"), float64(w.between(0, 50))/100)
		}
		t.Logf("%s\n%s", orchestra, w.String())
		requireSameInEveryMode(t, orchestra, w.String(), rapid.Bool().Draw(t, "block timing"))
	})
}
