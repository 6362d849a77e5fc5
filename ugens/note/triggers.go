package note

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const click = "\nout oscili:a(port(ktrig, .005), 880)"
	changes := func(first bool) []builtin.Form {
		unit := func() ugens.Unit { return &change{reportsFirst: first} }
		objects := func() ugens.Unit { return &objectChange{reportsFirst: first} }
		return []builtin.Form{
			{Signature: "ktrig <- kvalue1, kvalue...", New: unit},
			{Signature: "ktrig <- Stext", Effects: builtin.Stepped, New: objects},
			{Signature: "ktrig <- kvalues[]", Effects: builtin.Stepped, New: objects},
		}
	}
	builtin.Declare(builtin.Opcode{
		Name: "metro", Family: family, Example: "ktrig metro 12" + click,
		Doc:   "Gives 1 for one period, kfreq times a second, and 0 between. At phase 0 it starts with a 1.",
		Forms: []builtin.Form{{Signature: "ktrig <- kfreq, iphase=0", New: ugens.New[metro]}},
	}, builtin.Opcode{
		Name: "trigger", Family: family, Example: "ktrig trigger oscili:k(1, 9), .5, 2" + click,
		Doc:   "Gives 1 when a signal crosses a threshold: upward (kmode 0), downward (1) or either way (2).",
		Forms: []builtin.Form{{Signature: "ktrig <- ksig, kthreshold, kmode", New: ugens.New[crossing]}},
	}, builtin.Opcode{
		Name: "changed", Family: family, Example: "ktrig changed int(line:k(1, p3, 9))" + click, Forms: changes(true),
		Doc: "Gives 1 in a period in which any argument has changed. All count as 0 before the first period.",
	}, builtin.Opcode{
		Name: "changed2", Family: family, Example: "ktrig changed2 int(line:k(1, p3, 9))" + click, Forms: changes(false),
		Doc: "The same as changed, but always 0 in the first period.",
	})
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

type metro struct {
	phase, period float64
	fresh         bool
}

func (m *metro) Init(c *ugens.Init) error {
	if phase := c.Float(1); phase >= 0 {
		m.phase = phase - math.Floor(phase)
	}
	m.period, m.fresh = 1/c.KR(), true
	return nil
}

func (m *metro) Process(b *ugens.Block) {
	out := b.Out(0)
	for k, hz := range b.In(0) {
		if m.fresh && m.phase == 0 {
			out[k] = 1
		} else {
			m.phase += float64(hz * m.period)
			out[k] = truth(m.phase >= 1)
			m.phase -= out[k]
		}
		m.fresh = false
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
			out[k] = truth(up)
		case 1:
			out[k] = truth(down)
		case 2:
			out[k] = truth(up || down)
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
	changed := now.Text != ch.last.Text || !slices.Equal(now.Array.Numbers, ch.last.Array.Numbers)
	if changed {
		ch.last.CopyFrom(now)
	}
	b.Out(0)[0], ch.started = truth(changed && ch.started), true
}
