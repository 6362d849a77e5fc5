package spatial

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	earFiles  = `"hrtf-44100-left.dat", "hrtf-44100-right.dat"`
	fadeParam = "\nifade: the blocks over which the sound fades to the phase of another measurement, from 1 to 24; 0 stands for 8"
	lateBy    = " It works in blocks of 128 frames, or 256 at 96 kHz, and is one block late."
)

func init() {
	const (
		params = sourceParam + headParams + `
			xazimuth: the direction in degrees, clockwise from the front
			xelevation: the height in degrees, from -40 to 90`
		radius = "\niradius: the radius of the head in centimetres, up to 15; 0 stands for 8.8"
		pluck  = "asig vco2 .3, 220\naleft, aright "
	)
	builtin.Declare(builtin.Opcode{
		Name: "hrtfstat", Family: family, Params: params + radius, Example: pluck + "hrtfstat asig, 60, 10, " + earFiles + "\nout aleft",
		Doc:   "Places a signal at a fixed direction round the head, with measured magnitudes and the delays of a sphere." + lateBy,
		Forms: []builtin.Form{{Signature: "aleft, aright <- asig, iazimuth, ielevation, Sleft, Sright, iradius=0, irate=0", New: ugens.New[fixedBinaural]}},
	}, builtin.Opcode{
		Name: "hrtfmove", Family: family, Example: pluck + "hrtfmove asig, line:k(0, p3, 90), 10, " + earFiles + "\nout aleft",
		Doc:    "Moves a signal round the head, with magnitudes that are interpolated between the measured directions." + lateBy,
		Params: params + fadeParam + "\nimode: 0 takes the phase of the nearest measurement; 1 takes minimum phase and a gliding delay",
		Forms:  []builtin.Form{{Signature: "aleft, aright <- asig, kazimuth, kelevation, Sleft, Sright, imode=0, ifade=0, irate=0", New: ugens.New[movingBinaural]}},
	}, builtin.Opcode{
		Name: "hrtfmove2", Family: family, Example: pluck + "hrtfmove2 asig, line:k(0, p3, 90), 10, " + earFiles + "\nout aleft",
		Doc:    "Moves a signal round the head in overlapping windows, with measured magnitudes and the delays of a sphere." + lateBy,
		Params: params + radius + "\nioverlap: how many windows overlap: 2, 4, 8 or 16; anything else stands for 4",
		Forms:  []builtin.Form{{Signature: "aleft, aright <- asig, kazimuth, kelevation, Sleft, Sright, ioverlap=0, iradius=0, irate=0", New: ugens.New[windowedBinaural]}},
	})
}

func headRadius(centimetres float64) float64 {
	if centimetres > 0 && centimetres <= 15 {
		return centimetres
	}
	return 8.8
}

type fixedBinaural struct {
	listener
	kernels [2]kernel
}

func (u *fixedBinaural) Init(c *ugens.Init) error {
	err := u.open(c, 3, c.Float(6), 0)
	if err == nil {
		u.kernels = u.fixedKernels(direction{c.Float(1), c.Float(2)}, headRadius(c.Float(5)))
	}
	return err
}

func (u *fixedBinaural) Process(b *ugens.Block) {
	u.play(b.Out(0), b.Out(1), b.In(0), func(int) { u.hearLatest(u.kernels) })
}

type movingBinaural struct {
	listener
	source  mover
	minimum bool
	lagged  float64
}

func (u *movingBinaural) Init(c *ugens.Init) error {
	const longestLag = 256
	err := u.open(c, 3, c.Float(7), longestLag)
	if err == nil {
		u.source, u.minimum = u.newMover(c.Float(6)), c.Float(5) == 1
	}
	return err
}

func (u *movingBinaural) Process(b *ugens.Block) {
	u.play(b.Out(0), b.Out(1), b.In(0), func(frame int) {
		d := direction{b.At(1, frame), b.At(2, frame)}
		if u.minimum {
			u.playMinimum(d.measurable())
			return
		}
		u.latest()
		u.take()
		u.source.play(&u.listener, d)
	})
}

// playMinimum filters with minimum phase, and delays the far ear.
func (u *movingBinaural) playMinimum(d direction) {
	s, from, to := &u.source, u.lagged, u.lag(d)
	if !s.aimed {
		from = to
	}
	for ear, sign := range [2]float64{1, -1} {
		if !s.aimed || d != s.towards {
			u.magnitudes(u.magnitude, d, ear)
			minimumPhase(u.response, u.magnitude, u.short, u.wave[:u.size])
			u.design(s.kernels[ear], false)
		}
		u.delayed(sign*from, sign*to)
		u.take()
		u.hear(ear, s.kernels[ear])
	}
	s.towards, s.aimed, u.lagged = d, true, to
}

// windowedBinaural multiplies short-time spectra, with a Hann window before and after.
type windowedBinaural struct {
	listener
	window, fading []float64 // the second has the gain too
	radius         float64
	towards        direction
	ears           [2]kernel // of one block
}

func (u *windowedBinaural) Init(c *ugens.Init) error {
	if err := u.open(c, 3, c.Float(7), 0); err != nil {
		return err
	}
	overlap := c.Float(5)
	if overlap != 2 && overlap != 8 && overlap != 16 {
		overlap = 4
	}
	u.hop, u.radius, u.towards = u.size/int(overlap), headRadius(c.Float(6)), direction{math.NaN(), 0}
	u.window, u.fading = make([]float64, u.size), make([]float64, u.size)
	for i := range u.window {
		u.window[i] = 0.5 - float64(0.5*simd.CosOf(2*math.Pi*float64(i)/float64(u.size-1)))
	}
	simd.MulConst(u.fading, u.window, 2/overlap*44100/38000)
	u.ears = [2]kernel{make(kernel, 2*u.bins()), make(kernel, 2*u.bins())}
	return nil
}

func (u *windowedBinaural) Process(b *ugens.Block) {
	wave, transformed, product := u.wave[:u.size], u.transformed[:2*u.bins()], u.factor[:2*u.bins()]
	u.play(b.Out(0), b.Out(1), b.In(0), func(frame int) {
		d := direction{b.At(1, frame), b.At(2, frame)}.measurable()
		simd.Mul(wave, u.latest(), u.window)
		re, im := transformed.parts()
		u.short.Forward(re, im, wave)
		for ear, k := range u.ears {
			if d != u.towards {
				re, im = k.parts()
				u.magnitudes(u.magnitude, d, ear)
				u.sphere(spectrum{re, im}, u.magnitude, d, ear, u.radius)
			}
			re, im = product.product(transformed, k)
			u.short.Inverse(wave, re, im)
			simd.Mul(wave, wave, u.fading)
			simd.Add(u.sums[ear][:u.size], u.sums[ear], wave)
		}
		u.towards = d
	})
}
