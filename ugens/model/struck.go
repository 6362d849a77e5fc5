package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	const shared = "ares <- kamp, kfreq, ihrd, ipos, imp, kvibf, kvamp, ivfn"
	const params = `
		ares: the instrument
		kamp: the force, from 0 to 0dbfs; the level follows its square, and only its first value counts
		kfreq: the pitch in Hz; only its first value counts
		kvibf: the speed of the vibrato: as in Csound, in points of ivfn a sample, which is Hz for a table of sr points
		ivfn: a table with one cycle of the vibrato; -1 for a sine
		ihrd: the hardness of the stick, from 0 to 1; a harder one reads imp faster
		ipos: where it is struck, from 0 to 1
		imp: a table with the pulse of the stick
		kvamp: the depth of the vibrato, which moves the level, as a fraction of it`
	const stick = "istick ftgen 0, 0, 256, 7, 0, 4, 1, 16, -.6, 30, .1, 50, 0, 156, 0\n"
	builtin.Declare(builtin.Opcode{
		Name: "marimba", Family: family,
		Doc: "A wooden bar as four resonances, sometimes struck twice or three times.",
		Params: params + `
			idec: the seconds before the end at which it is damped; it sounds on as long after the note
			idoubles: the notes in 100 that are struck more than once; 40 unless above 0
			itriples: the notes in 100 that are struck three times; 20 unless above 0`,
		Example: stick + "out marimba(.5, 440, .5, .3, istick, 0, 0, -1, .1) / 8",
		Forms:   form(shared+", idec, idoubles=-1, itriples=-1", ugens.New[marimba]),
	}, builtin.Opcode{
		Name: "vibes", Family: family,
		Doc:     "A bar of a vibraphone as four resonances.",
		Params:  params + "\nidec: no effect, as in Csound",
		Example: stick + "out vibes(.5, 440, .5, .3, istick, 2, .3, -1, .1) / 4",
		Forms:   form(shared+", idec", ugens.New[vibraphone]),
	}, builtin.Opcode{
		Name: "gogobel", Family: family, Params: params,
		Doc:     "An agogo bell as four resonances.",
		Example: stick + "out gogobel(.5, 600, .5, .3, istick, 0, 0, -1)",
		Forms:   form(shared, ugens.New[agogo]),
	})
}

// mode is one resonance of a struck object.
type mode struct {
	ratio, hz    float64 // its frequency is ratio times the pitch, plus hz
	radius, gain float64
}

// struck is modal synthesis: a stick's pulse, which a low-pass filter softens more for less
// force, rings four resonances and is heard directly.
type struck struct {
	stick                  oneShot
	vibrato                voicing.Wave
	modes                  [4]mode
	bodies                 [4]resonator
	speed, direct          float64
	force, gain, fullScale float64
	soft                   float64 // the state of the filter
	sr, hz                 float64
	strikes, frame         int // strikes counts those still to come
	dampAt                 int
}

// start takes the points that the stick moves in a sample, the gain, and the share that is heard directly.
func (u *struck) start(c *ugens.Init, speed, gain, direct float64, modes [4]mode) (err error) {
	*u = struck{modes: modes, speed: speed, direct: direct, gain: gain * c.ZeroDBFS, fullScale: c.ZeroDBFS, sr: c.SR, dampAt: math.MaxInt}
	if u.stick.table, err = c.Table(c.Float(4)); err != nil {
		return err
	}
	return u.vibrato.Open(c, c.Float(7))
}

// tune takes a mode down by octaves until it lies below half the sample rate.
func (u *struck) tune() {
	for j, m := range u.modes {
		frequency := math.Abs(float64(m.ratio*u.hz)+m.hz) / u.sr
		for frequency > 0.5 && !math.IsInf(frequency, 0) {
			frequency /= 2
		}
		u.bodies[j].tune(frequency, m.radius)
	}
}

func (u *struck) Process(b *ugens.Block) {
	if u.frame == 0 {
		u.force, u.hz = b.At(0, 0)/u.fullScale, b.At(1, 0)
		u.tune()
	}
	out, pole := b.Out(0), 1-u.force
	vibrate(out, b, &u.vibrato, 5, 1/u.vibrato.Size(), eitherWay)
	for i := range out {
		if u.frame+i == u.dampAt {
			for j := range u.modes {
				u.modes[j].radius *= 1 - float64(0.03*(b.At(0, i)/u.fullScale))
			}
			u.tune()
		}
		if u.stick.over && u.strikes > 0 {
			u.stick, u.strikes = oneShot{table: u.stick.table}, u.strikes-1
		}
		u.soft = float64((1-math.Abs(pole))*u.force*delayline.Linear(u.stick.next(u.speed))) + float64(pole*u.soft)
		sum := float64(u.direct * u.soft)
		for j := range u.bodies {
			sum += float64(u.modes[j].gain * u.bodies[j].band(u.soft))
		}
		out[i] = (1 + out[i]) * sum * u.gain
	}
	u.frame += len(out)
}

// strikePoint returns the weight of a mode whose shape is sin(phase + turns pi x) along the bar.
func strikePoint(c *ugens.Init, turns, phase float64) float64 {
	return simd.SinOf(phase + float64(turns*math.Pi*c.Float(3)))
}

type marimba struct{ struck }

func (u *marimba) Init(c *ugens.Init) error {
	hardness := c.Float(2)
	err := u.start(c, simd.Exp2Of(2*hardness)/4, 0.1+float64(1.8*hardness), 0.1, [4]mode{
		{1, 0, 0.9996, 0.108 * strikePoint(c, 1, 0)},
		{3.99, 0, 0.9994, -0.027 * strikePoint(c, 3.9, 0.05)},
		{10.65, 0, 0.9994, 0.099 * strikePoint(c, 11, -0.05)},
		{0, 18.5, 0.999, 0.0072},
	})
	extend(c, c.Float(8))
	u.dampAt = framesBeforeEnd(c, math.Trunc(c.Float(8)*c.KR()))
	doubles, triples := c.Float(9), c.Float(10)
	if !(doubles > 0) {
		doubles = 40
	}
	if !(triples > 0) {
		triples = 20
	}
	if draw := float64(builtin.HostOf(c).Random().LehmerWhole() % 100); draw < triples {
		u.strikes = 2
	} else if draw < doubles {
		u.strikes = 1
	}
	return err
}

type vibraphone struct{ struck }

func (u *vibraphone) Init(c *ugens.Init) error {
	hardness := c.Float(2)
	return u.start(c, 2+float64(22.66*hardness), 0.2+float64(1.6*hardness), 0, [4]mode{
		{1, 0, 0.99995, 0.4 * strikePoint(c, 1, 0)},
		{2.01, 0, 0.99991, 0.24 * strikePoint(c, 2.01, 0.1)},
		{3.9, 0, 0.99992, 0.24 * strikePoint(c, 3.95, 0)},
		{14.37, 0, 0.9999, 0.24},
	})
}

type agogo struct{ struck }

func (u *agogo) Init(c *ugens.Init) error {
	return u.start(c, 3+float64(8*c.Float(2)), 1, 0.5, [4]mode{
		{1, 0, 0.999, 0.12 * strikePoint(c, 0.7, 0)},
		{4.08, 0, 0.999, 0.105 * strikePoint(c, 5, 0.1)},
		{6.669, 0, 0.999, 0.06 * strikePoint(c, 7, 0.2)},
		{0, 3725, 0.999, 0.03},
	})
}
