package lpc

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	const params = `
		ares: the filtered sound
		ain: the sound to filter; a flat spectrum, such as that of buzz or rand, takes on the analysed one`
	builtin.Declare(builtin.Opcode{
		Name: "lpreson", Family: family,
		Doc:     "Filters a sound by the all-pole filter that lpread or lpinterp keeps in the current slot.",
		Params:  params,
		Example: fromFile + "out lpreson(abuzz)",
		Forms:   []builtin.Form{{Signature: "ares <- ain", Effects: builtin.Conducts, New: ugens.New[lpreson]}},
	}, builtin.Opcode{
		Name: "lpfreson", Family: family,
		Doc:     "Filters a sound by the all-pole filter in the current slot, with its formants moved.",
		Params:  params + "\nkratio: the factor on the frequencies of the low formants, above 0; the higher ones move less",
		Example: fromFile + "out lpfreson(abuzz, line:k(0.7, p3, 1.4))",
		Forms:   []builtin.Form{{Signature: "ares <- ain, kratio", Effects: builtin.Conducts, New: ugens.New[lpfreson]}},
	})
}

type lpreson struct {
	model  *model
	filter prediction.Filter
}

func (u *lpreson) Init(c *ugens.Init) (err error) {
	if u.model, err = currentModel(c); err != nil {
		return err
	}
	return newFilter(c, len(u.model.coefficients), &u.filter)
}

func (u *lpreson) Process(b *ugens.Block) { u.filter.Run(b.Out(0), b.In(0), u.model.filter(), 1) }

// lpfreson replaces each delay of the filter by the allpass (d + 1/z) / (1 + d/z), with
// d = (ratio - 1) / (ratio + 1). The loop then has no delay, so it is solved for each output.
type lpfreson struct {
	model  *model
	states []float64
	shares []float64 // of each state in the output, the last first
}

func (u *lpfreson) Init(c *ugens.Init) (err error) {
	if u.model, err = currentModel(c); err != nil {
		return err
	}
	return workspace.Zeros(c, len(u.model.coefficients), &u.states, &u.shares)
}

func (u *lpfreson) Process(b *ugens.Block) {
	ratio, a, out := b.At(1, 0), u.model.filter(), b.Out(0)
	if !(ratio > 0 && ratio < 1e6) {
		b.Fail("kratio is %g, but must be above 0 and below a million", ratio)
		return
	}
	states := u.states[:min(len(u.states), len(a))]
	d, share := (ratio-1)/(ratio+1), 0.0
	for i := range states {
		share = a[len(states)-1-i] + float64(d*share)
		u.shares[i] = share
	}
	loop := 1 + float64(d*share)
	for n, x := range b.In(0) {
		out[n] = (x - simd.Convolved(states, u.shares)) / loop
		x = out[n]
		for i, state := range states {
			y := float64(d*x) + state
			states[i], x = x-float64(d*y), y
		}
	}
}
