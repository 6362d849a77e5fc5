package adaptive

import (
	"fmt"

	"github.com/fmrender/fmrender/ugens"
)

// effect is what DFM, HFM or CM does to a sound under the modulator. One effect can run several
// copies, which hear the same sound under different waves.
type effect interface {
	init(c *ugens.Init, lanes, copies int) error
	// lateness returns the frames by which the input lags where it is modulated.
	lateness() int
	// shape replaces each phase, in cycles, with the modulator's wave.
	shape(phases []float64)
	// scale replaces each index with the depth that apply takes.
	scale(index, hz []float64)
	// hear takes the lanes of a call, before any apply.
	hear(lanes [][]float64)
	// apply changes x, which holds one of those lanes, and may spoil wave.
	apply(b *ugens.Block, copyNumber, lane int, x, wave, depth []float64)
}

// path is an effect with the oversampling around it.
type path struct {
	effect
	over oversampler
}

// modulated is the unit of DFM, HFM and CM.
type modulated struct {
	args      int
	newEffect func() effect
	modulator modulator
	path      path
	side      *singleSide // nil for both
}

// modulating returns the unit of an opcode with so many arguments.
func modulating[T any, P interface {
	*T
	effect
}](args int) func() ugens.Unit {
	return func() ugens.Unit { return &modulated{args: args, newEffect: func() effect { return P(new(T)) }} }
}

func (u *modulated) Init(c *ugens.Init) (err error) {
	u.path, u.side = path{effect: u.newEffect()}, nil
	if err = u.path.over.init(c, c.Float(argOver)); err != nil {
		return err
	}
	if err = u.path.init(c, u.path.over.factor, 1); err != nil {
		return err
	}
	late := u.path.over.lateness()
	if c.Float(argLock) == 1 {
		late += u.path.lateness()
	}
	switch sides := c.Float(argSides); sides {
	case 0:
	case 1, -1:
		if u.side, err = newSingleSide(c, sides, &u.path, u.newEffect()); err != nil {
			return err
		}
		late += u.side.direct.Len()
	default:
		return fmt.Errorf("isides must be 0 for both sidebands, 1 for the upper or -1 for the lower, not %g", sides)
	}
	return u.modulator.init(c, u.args, u.path.over.factor, late)
}

func (u *modulated) Process(b *ugens.Block) {
	m, out, in := &u.modulator, b.Out(0), b.In(argInput)
	d := m.run(b)
	if u.side != nil {
		in = u.side.hear(b, in)
	}
	lanes := u.path.over.split(out, in)
	u.path.hear(lanes)
	for p, lane := range lanes {
		wave, depth := b.Temp(tempWave), b.Temp(tempDepth)
		m.inLane(wave, depth, d, p)
		if u.path.scale(depth, d.hz); u.side != nil {
			u.side.apply(b, p, lane, wave, depth)
		} else {
			u.path.shape(wave)
			u.path.apply(b, 0, p, lane, wave, depth)
		}
	}
	u.path.over.join(out)
}
