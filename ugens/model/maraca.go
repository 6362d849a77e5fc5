package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "shaker", Family: family, Facts: builtin.Draws,
		Doc: "A maraca, shaken about ten times a second.",
		Params: `
			ares: the instrument
			kamp: the force, from 0 to 0dbfs; more also shakes a little faster
			kfreq: the resonance of the gourd, in Hz
			kbeans: from 1; as in Csound, with more there are fewer and louder collisions
			kdamp: what a sample keeps of the energy, from about 0.98 to 1
			ktimes: the shakes after the first; from 64 on they never end; it is read as the note starts
			idecay: the seconds before the end of the note after which no shake starts`,
		Example: "out shaker(.5, 3200, 8, .999, 5)",
		Forms:   form("ares <- kamp, kfreq, kbeans, kdamp, ktimes, idecay=0", ugens.New[maraca]),
	})
}

// maraca is a particle instrument whose energy a swinging arm renews.
type maraca struct {
	random             *chance.Lehmer
	gourd              resonator
	sr, fullScale      float64
	times              float64
	arm, energy, level float64
	speed              float64 // speed is how far the arm moves in a sample
	falling            bool
	shakes, frame      int // shakes counts those that have ended
	stopAt             int
}

func (u *maraca) Init(c *ugens.Init) error {
	*u = maraca{
		random: builtin.HostOf(c).Random().TakeLehmer(), sr: c.SR, fullScale: c.ZeroDBFS,
		stopAt: framesBeforeEnd(c, math.Trunc(c.Float(5)*c.KR())),
	}
	u.speed = armSpeed(c.Float(0) / c.ZeroDBFS)
	return nil
}

// armSpeed returns how far the arm moves in a sample. A rise keeps the speed that it starts with.
func armSpeed(force float64) float64 { return 0.0004 + float64(0.0002*force) }

func (u *maraca) Process(b *ugens.Block) {
	const endless = 64
	if u.frame == 0 {
		u.times = b.At(4, 0)
	}
	out, times := b.Out(0), u.times
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3)
		force, beans, keeps := b.At(0, lo)/u.fullScale, max(math.Trunc(b.At(2, lo)), 1), b.At(3, lo)
		odds, gain := (1<<31-2)/beans, 0.007*beans*u.fullScale
		u.gourd.tune(b.At(1, lo)/u.sr, 0.96)
		for i := lo; i < hi; i++ {
			if !u.falling {
				u.arm = min(u.arm+u.speed, 1)
				u.falling = u.arm == 1
			} else if u.arm -= armSpeed(force); u.arm <= 0 {
				if u.arm = 0; u.frame+i < u.stopAt && (times >= endless || float64(u.shakes+1) <= times) {
					u.shakes, u.falling, u.speed = u.shakes+1, false, armSpeed(force)
				}
			}
			u.energy = min(max(u.energy, u.arm*force)*keeps, mostEnergy)
			if float64(u.random.Next()) <= odds {
				u.level += float64(gain * u.energy)
			}
			out[i] = u.gourd.band(float64(u.level * u.random.Signed()))
			u.level *= 0.95
		}
	}
	u.frame += len(out)
}
