package note

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// click ends an example by making ktrig heard.
const click = "\nout oscili:a(port(ktrig, .005), 880)"

func init() {
	const watched = "ktrig: 1 in a period with a change, and otherwise 0\nkvalue1, kvalue: the signals to watch\nStext: a string to watch\nUvalues: an array to watch"
	changes := func(first bool) []builtin.Form {
		unit := func() ugens.Unit { return &change{reportsFirst: first} }
		text := func() ugens.Unit { return &objectChange{reportsFirst: true} }
		array := func() ugens.Unit { return &objectChange{reportsFirst: first} }
		return []builtin.Form{
			{Signature: "ktrig <- kvalue1, kvalue...", New: unit},
			{Signature: "ktrig <- Stext", Effects: builtin.Stepped, New: text},
			{Signature: "ktrig <- Uvalues[]", Effects: builtin.Stepped, New: array},
		}
	}
	builtin.Declare(builtin.Opcode{
		Name: "metro", Family: family, Example: "ktrig metro 12" + click,
		Doc:     "Gives 1 for one period, kfreq times a second, and 0 between. At phase 0 it starts with a 1.",
		Params:  "ktrig: the trigger\nkfreq: triggers a second, up to kr\niphase: where to start in a cycle, from 0 to 1; negative to go on as before",
		Resumes: "iphase<0",
		Forms:   []builtin.Form{{Signature: "ktrig <- kfreq, iphase=0", New: ugens.New[metro]}},
	}, builtin.Opcode{
		Name: "trigger", Family: family, Example: "ktrig trigger oscili:k(1, 9), .5, 2" + click,
		Doc: "Gives 1 when a signal crosses a threshold: upward (kmode 0), downward (1) or either way (2).",
		Params: `
				ktrig: 1 in the period of a crossing, and otherwise 0
				ksig: the signal to watch
				kthreshold: the level that it crosses
				kmode: 0 for upward, 1 for downward, 2 for both`,
		Forms: []builtin.Form{{Signature: "ktrig <- ksig, kthreshold, kmode", New: ugens.New[crossing]}},
	}, builtin.Opcode{
		Name: "changed", Family: family, Example: "ktrig changed int(line:k(1, p3, 9))" + click, Forms: changes(true),
		Doc: "Gives 1 in a period in which any argument has changed. All count as 0 before the first period.", Params: watched,
	}, builtin.Opcode{
		Name: "changed2", Family: family, Example: "ktrig changed2 int(line:k(1, p3, 9))" + click, Forms: changes(false),
		Doc: "Gives 1 in a period in which any argument has changed, but 0 in the first period, unless a string has changed since the note started.", Params: watched,
	})
}

type metro struct {
	phase, period float64
	fresh         bool
}

func (m *metro) Init(c *ugens.Init) error {
	m.start(c, c.Float(1))
	return nil
}

func (m *metro) start(c *ugens.Init, phase float64) {
	if phase >= 0 {
		m.phase = phase - math.Floor(phase)
	}
	m.period, m.fresh = 1/c.KR(), true
}

// tick moves on by a period, and reports whether a cycle begins.
func (m *metro) tick(hz float64) bool {
	fresh := m.fresh
	if m.fresh = false; fresh && m.phase == 0 {
		return true
	}
	if m.phase += float64(hz * m.period); m.phase >= 1 {
		m.phase--
		return true
	}
	return false
}

func (m *metro) Process(b *ugens.Block) {
	out := b.Out(0)
	for k, hz := range b.In(0) {
		out[k] = ir.Truth(m.tick(hz))
	}
}

type crossing struct{ last float64 }

func (t *crossing) Init(*ugens.Init) error {
	t.last = 0
	return nil
}

func (t *crossing) Process(b *ugens.Block) {
	out, threshold, mode := b.Out(0), b.In(1), b.In(2)
	for k, x := range b.In(0) {
		up, down := t.last <= threshold[k] && x > threshold[k], t.last >= threshold[k] && x < threshold[k]
		switch t.last = x; math.Round(mode[k]) {
		case 0:
			out[k] = ir.Truth(up)
		case 1:
			out[k] = ir.Truth(down)
		case 2:
			out[k] = ir.Truth(up || down)
		default:
			b.Fail("kmode of trigger must be 0, 1 or 2, not %g", mode[k])
			return
		}
	}
}

type change struct {
	reportsFirst, started bool
	last                  []float64
}

func (ch *change) Init(c *ugens.Init) error {
	ch.last, ch.started = make([]float64, len(builtin.Setup(c).Args)), ch.reportsFirst
	return nil
}

func (ch *change) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	for i := range ch.last {
		for k, x := range b.In(i) {
			if x != ch.last[i] {
				out[k], ch.last[i] = 1, x
			}
		}
	}
	if !ch.started {
		out[0], ch.started = 0, true
	}
}

type objectChange struct {
	reportsFirst, started bool
	last                  wire.Object
}

func (ch *objectChange) Init(c *ugens.Init) error {
	ch.started = ch.reportsFirst
	ch.last.CopyFrom(builtin.Setup(c).Args[0].Object)
	return nil
}

func (ch *objectChange) Process(b *ugens.Block) {
	now := builtin.Wires(b).Args[0].Object
	changed := now.Text != ch.last.Text || !slices.Equal(now.Array.Numbers, ch.last.Array.Numbers) || !slices.Equal(now.Array.Strings, ch.last.Array.Strings)
	if changed {
		ch.last.CopyFrom(now)
	}
	b.Out(0)[0], ch.started = ir.Truth(changed && ch.started), true
}
