package envelope

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	glides := func(statement string) string {
		return "ksteps lpshold 2, 0, 0, 220, 1, 440, 1\n" + statement + "\nout poscil:a(0.5, kcps)"
	}
	const (
		follows = "kres: the smoothed signal\nksig: the signal to follow"
		halves  = follows + "\nxhtim: seconds in which the distance halves; 0 follows at once\nisig: the value to start from; negative to go on as before"
		lagging = "xres: the smoothed signal\nxin: the signal to follow\nifirst: the value to start from, in place of the signal's first"
	)
	lags := func(times string) []builtin.Form {
		var forms []builtin.Form
		for _, head := range []string{"kres <- kin, ", "ares <- ain, "} {
			forms = append(forms, builtin.Form{Signature: head + times, New: ugens.New[lag]},
				builtin.Form{Signature: head + times + ", ifirst", New: func() ugens.Unit { return &lag{hasFirst: true} }})
		}
		return forms
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "port", Family: family,
			Doc:     "Glides towards a signal, halving the distance every htim seconds. It starts from isig, or from where it was if that is negative.",
			Params:  halves,
			Resumes: "isig<0",
			Example: glides("kcps port ksteps, 0.03, 220"),
			Forms:   []builtin.Form{{Signature: "kres <- ksig, ihtim, isig=0", New: ugens.New[port]}},
		},
		builtin.Opcode{
			Name: "portk", Family: family, Doc: "Glides towards a signal, halving the distance in a time that can change.",
			Params:  halves,
			Resumes: "isig<0",
			Example: glides("kcps portk ksteps, line:k(0.001, p3, 0.1), 220"),
			Forms:   []builtin.Form{{Signature: "kres <- ksig, khtim, isig=0", New: ugens.New[port]}},
		},
		builtin.Opcode{
			Name: "lag", Aliases: []string{"sc_lag"}, Family: family,
			Doc: "Glides towards a signal, closing the distance by 60 dB in lagtime seconds. At the control rate it stands still " +
				"after each period in which that time changes, as in Csound; lagud does not.",
			Params:  lagging + "\nklagtime: seconds in which the distance shrinks by 60 dB; 0 follows at once",
			Example: glides("kcps lag ksteps, 0.2"), Forms: lags("klagtime"),
		},
		builtin.Opcode{
			Name: "lagud", Aliases: []string{"sc_lagud"}, Family: family, Doc: "Glides towards a signal, with one time for rising and another for falling.",
			Params:  lagging + "\nklagup, klagdown: seconds in which the distance shrinks by 60 dB, going up and going down; 0 follows at once",
			Example: glides("kcps lagud ksteps, 0.05, 0.3"), Forms: lags("klagup, klagdown"),
		},
		builtin.Opcode{
			Name: "lineto", Family: family,
			Doc: "Glides in a straight line to each new value of a stepped signal. It finishes one glide before it starts the next. " +
				"As in Csound, it stops a step beyond the value unless the time is a whole number of periods.",
			Params:  follows + "\nktime: seconds for a glide",
			Example: glides("kcps lineto ksteps, 0.05"),
			Forms:   []builtin.Form{{Signature: "kres <- ksig, ktime", New: ugens.New[lineto]}},
		},
		builtin.Opcode{
			Name: "tlineto", Family: family, Doc: "On each trigger, glides in a straight line by as much as the signal has moved since the last. " +
				"As in Csound, it falls short by the rest of a glide that is cut off, and by a step if the time is a whole number of periods.",
			Params:  follows + "\nktime: seconds for a glide\nktrig: starts a glide when it is not 0",
			Example: glides("kcps tlineto ksteps, 0.05, changed(ksteps)"),
			Forms:   []builtin.Form{{Signature: "kres <- ksig, ktime, ktrig", New: ugens.New[lineto]}},
		},
	)
}

// sixtyDecibels is that fall as a number of halvings.
const sixtyDecibels = 3 * math.Ln10 / math.Ln2

// pole is the coefficient of y += (1 - pole)(x - y), worked out again only when its time changes.
type pole struct{ seconds, value float64 }

// tune sets the pole that shrinks a distance by the factor 2^-halvings in so many seconds.
func (p *pole) tune(seconds, halvings, rate float64) float64 {
	if seconds != p.seconds {
		*p = pole{seconds: seconds}
		if seconds != 0 {
			p.value = simd.Exp2Of(-halvings / (seconds * rate))
		}
	}
	return p.value
}

type port struct {
	pole       pole
	rate, last float64
}

func (u *port) Init(c *ugens.Init) error {
	u.rate = c.KR()
	if first := c.Float(2); first >= 0 {
		u.last = first
	}
	return nil
}

func (u *port) Process(b *ugens.Block) {
	out, in, y := b.Out(0), b.In(0), u.last
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1)
		keep := u.pole.tune(b.At(1, lo), 1, u.rate)
		take := 1 - keep
		for i := lo; i < hi; i++ {
			y = float64(take*in[i]) + float64(keep*y)
			out[i] = y
		}
	}
	u.last = y
}

// lag serves lag and lagud. At the audio rate the poles move to new values across a period.
type lag struct {
	hasFirst, started bool
	fallArg           int
	rising, falling   pole
	up, down          float64 // the poles at the end of the last period
	rate, last        float64
}

func (u *lag) Init(c *ugens.Init) error {
	*u = lag{hasFirst: u.hasFirst, fallArg: len(builtin.Setup(c).Args) - 1, rate: c.Rate()}
	if u.hasFirst {
		u.started, u.last, u.up, u.down = true, c.Float(u.fallArg), 1, 1
		u.fallArg--
	}
	return nil
}

func (u *lag) Process(b *ugens.Block) {
	out, in, rises, falls := b.Out(0), b.In(0), b.Control(1), b.Control(u.fallArg)
	if !u.started {
		u.started, u.last = true, in[0]
	}
	y := u.last
	for k := range rises {
		lo, hi := k, k+1
		if builtin.Wires(b).Audio {
			lo, hi = b.Period(k)
		}
		before, forgets := y, u.fallArg == 1 && !builtin.Wires(b).Audio && max(rises[k], 0) != u.rising.seconds
		up := u.rising.tune(max(rises[k], 0), sixtyDecibels, u.rate)
		down := u.falling.tune(max(falls[k], 0), sixtyDecibels, u.rate)
		upStep, downStep := (up-u.up)/float64(hi-lo), (down-u.down)/float64(hi-lo)
		for i := lo; i < hi; i++ {
			early := float64(hi - 1 - i)
			keep := up - float64(early*upStep)
			if in[i] < y {
				keep = down - float64(early*downStep)
			}
			y = in[i] + float64(keep*(y-in[i]))
			out[i] = y
		}
		if u.up, u.down = up, down; forgets {
			y = before
		}
	}
	u.last = y
}

// lineto serves lineto and, given a trigger, tlineto.
type lineto struct {
	rate, value, target, step float64
	rest                      float64 // where it stops
	steps, busy               int64   // periods until the target, and until another can be taken
	started                   bool
}

func (u *lineto) Init(c *ugens.Init) error {
	*u = lineto{rate: c.KR()}
	return nil
}

func (u *lineto) Process(b *ugens.Block) {
	out, seconds, triggered := b.Out(0), b.In(1), len(builtin.Wires(b).Args) == 3
	for i, x := range b.In(0) {
		if !u.started {
			u.started, u.value, u.target, u.rest = true, x, x, x
		}
		switch periods := whole(seconds[i] * u.rate); {
		case triggered && b.At(2, i) != 0:
			u.step, u.steps = (x-u.target)/float64(periods+1), max(whole(math.Ceil(seconds[i]*u.rate)), 1)
			u.target, u.rest = x, u.value+float64(float64(u.steps)*u.step)
		case !triggered && u.busy <= 0 && x != u.target:
			u.value = u.target
			u.aim(x, max(periods-1, 1))
			u.busy = periods + 1
			if periods > 1 && float64(periods) < seconds[i]*u.rate {
				u.steps, u.rest = periods, x+u.step
			}
		case u.steps > 1:
			u.steps--
			u.value += u.step
		default:
			u.value = u.rest
		}
		u.busy--
		out[i] = u.value
	}
}

func (u *lineto) aim(target float64, steps int64) {
	u.target, u.rest, u.steps, u.step = target, target, steps, (target-u.value)/float64(steps)
}
