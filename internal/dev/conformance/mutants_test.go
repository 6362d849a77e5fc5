package conformance

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// fault is a way to spoil a form.
type fault string

const (
	// halved gives half of each number and the first half of each string. A form without results does nothing.
	halved fault = "halved"
	// frozen holds each numeric result at the value that it first plays.
	frozen fault = "frozen"
)

// mutant is a form with a fault.
type mutant struct {
	formID
	fault fault
	bit   atomic.Bool // the fault has changed something
}

// applies reports whether the form can have the fault.
func (f fault) applies(form builtin.Form) bool {
	results, _, _ := form.Params()
	return f == halved || form.New != nil && slices.ContainsFunc(results, func(p builtin.Param) bool {
		return !p.Type.Array && (p.Type.Kind == wire.A || p.Type.Kind == wire.K || p.Type.Kind == 'x')
	})
}

// spoil gives the form its fault, and keeps the engine from going round the unit.
func (m *mutant) spoil(_ formID, form *builtin.Form) {
	plain := *form
	form.Vector, form.Interleaver, form.Effects = nil, nil, form.Effects&^builtin.Sums
	switch {
	case plain.New != nil:
		form.New = func() ugens.Unit { return &spoiledUnit{mutant: m, plain: plain.New()} }
	case plain.Once != nil:
		form.Once = func(c *ugens.Init) error {
			if len(builtin.Setup(c).Results) == 0 {
				m.bit.Store(true)
				return nil
			}
			defer m.halveAtInit(c, true)
			return plain.Once(c)
		}
	default:
		form.Func = func(x float64) float64 {
			y := []float64{plain.Func(x)}
			m.halve(y)
			return y[0]
		}
	}
}

func (m *mutant) halve(x []float64) {
	for i := range x {
		half := x[i] / 2
		if slices.Contains(truths, m.opcode) {
			half = 0
		}
		m.put(&x[i], half)
	}
}

// truths are the opcodes whose results only a branch reads, for which half is as true as the whole. They are made false.
var truths = []string{"#reiniting", "#timout"}

func (m *mutant) put(place *float64, x float64) {
	if math.Abs(*place-x) > 1e-9*math.Abs(x) {
		m.bit.Store(true)
	}
	*place = x
}

// halveAtInit halves the i-values, strings and arrays, and the other results too if they never play.
func (m *mutant) halveAtInit(c *ugens.Init, all bool) {
	for _, r := range builtin.Setup(c).Results {
		switch {
		case r.Object != nil:
			m.halveObject(r.Object, 0)
		case all || r.Type.Kind == wire.I:
			m.halve(r.Data)
		}
	}
}

// halveObject leaves the frames of an f-signal alone if there are no more than before.
func (m *mutant) halveObject(o *wire.Object, framesBefore int) {
	shorten := func(text *string) {
		if *text != "" {
			m.bit.Store(true)
		}
		*text = (*text)[:len(*text)/2]
	}
	shorten(&o.Text)
	for i := range o.Array.Strings {
		shorten(&o.Array.Strings[i])
	}
	if m.halve(o.Array.Numbers); o.Spectrum.Count != framesBefore {
		m.halve(o.Spectrum.Data)
	}
	for i := range o.Array.Spectra {
		m.halve(o.Array.Spectra[i].Data)
	}
}

type spoiledUnit struct {
	*mutant
	plain  ugens.Unit
	firsts map[int]float64 // by result
}

func (u *spoiledUnit) Init(c *ugens.Init) error {
	if u.firsts = map[int]float64{}; u.fault == halved {
		if len(builtin.Setup(c).Results) == 0 {
			u.bit.Store(true)
			return nil
		}
		defer u.halveAtInit(c, false)
	}
	return u.plain.Init(c)
}

func (u *spoiledUnit) Process(b *ugens.Block) {
	results := builtin.Wires(b).Results
	if len(results) == 0 {
		return
	}
	frames := 0
	if o := results[0].Object; o != nil {
		frames = o.Spectrum.Count
	}
	u.plain.Process(b)
	for i, r := range results {
		switch {
		case r.Object != nil && u.fault == halved:
			u.halveObject(r.Object, frames)
		case r.Object != nil || r.Type.Kind == wire.I:
		case u.fault == halved:
			u.halve(b.Out(i))
		default:
			u.freeze(i, b.Out(i))
		}
	}
}

func (u *spoiledUnit) freeze(result int, out []float64) {
	for i := range out {
		if _, known := u.firsts[result]; !known {
			u.firsts[result] = out[i]
		}
		u.put(&out[i], u.firsts[result])
	}
}
