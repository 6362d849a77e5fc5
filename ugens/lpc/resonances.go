package lpc

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "apoleparams", Family: family,
		Doc: "Returns the resonances of an all-pole filter, from the lowest up. Real poles are left out.",
		Params: `
			kpairs: a frequency and a bandwidth in Hz for each resonance, and then zeros; as many elements as kcoefs
			kcoefs: the coefficients, as lpcanal gives them`,
		Example: "kcoefs[] fillarray -2.7, 2.6, -0.87\nkpairs[] apoleparams kcoefs\nout poscil:a(0.3, int(kpairs[0]))",
		Forms:   []builtin.Form{{Signature: "kpairs[] <- kcoefs[]", New: ugens.New[apoleparams]}},
	}, builtin.Opcode{
		Name: "resonbnk", Family: family,
		Doc: "Filters a sound through a bank of resonators like reson. One whose frequency is out of range keeps its last tuning, " +
			"and passes the sound unchanged until it has had one.",
		Params: `
			ares: the filtered sound
			ain: the sound to filter
			kpairs: a frequency and a bandwidth in Hz for each resonator
			kmin, kmax: the range of the frequencies in Hz
			iperiod: the samples over which the resonators glide to each new tuning; 1 or more
			imode: 0 puts them in series, anything else side by side
			iscale: 0 for no scaling, 1 for a peak gain of 1, 2 for an RMS gain of 1 on white noise
			iskip: if not 0, the resonators keep their state`,
		Example: "kpairs[] fillarray 600, 80, 1100, 90\nout resonbnk(buzz:a(0.01, 150, 100, -1), kpairs, 0, 8000, 64)",
		Resumes: "iskip",
		Forms:   []builtin.Form{{Signature: "ares <- ain, kpairs[], kmin, kmax, iperiod, imode=1, iscale=0, iskip=0", New: ugens.New[resonbnk]}},
	})
}

type apoleparams struct {
	in, out       *wire.Array
	solved, pairs []float64 // the coefficients whose resonances are known
	poles         []prediction.Pole
	sr            float64
}

func (u *apoleparams) Init(c *ugens.Init) (err error) {
	if u.in, err = coefficientsOf(c, 0); err != nil {
		return err
	}
	order := len(u.in.Numbers)
	u.out, u.sr = workspace.Result(c, 0), c.SR
	return cmp.Or(workspace.Zeros(c, order, &u.solved, &u.pairs), workspace.Room(c, order, &u.poles), workspace.Size(c, u.out, order))
}

func (u *apoleparams) Process(*ugens.Block) {
	if a := u.in.Numbers[:min(len(u.in.Numbers), len(u.solved))]; !slices.Equal(a, u.solved) {
		copy(u.solved, a)
		poles := slices.DeleteFunc(prediction.FindPoles(u.poles, a), func(p prediction.Pole) bool { return !(p.Im > 1e-9) })
		slices.SortFunc(poles, func(p, q prediction.Pole) int { return cmp.Compare(q.Re/q.Im, p.Re/p.Im) })
		clear(u.pairs)
		for i, p := range poles[:min(len(poles), len(a)/2)] {
			u.pairs[2*i], u.pairs[2*i+1] = math.Atan2(p.Im, p.Re)*u.sr/(2*math.Pi), -math.Log(p.Power())*u.sr/(2*math.Pi)
		}
	}
	copy(u.out.Numbers, u.pairs)
}

// tuning is the coefficients of y[n] = gain x[n] + first y[n-1] - second y[n-2], less the gain.
type tuning struct{ first, second float64 }

func (t tuning) gain(scale float64) float64 {
	switch {
	case t.second == 0:
		return 1
	case scale == 1:
		return (1 - t.second) * math.Sqrt(max(1-t.first*t.first/(4*t.second), 0))
	}
	sum := 1 + t.second
	return math.Sqrt(max((float64(sum*sum)-float64(t.first*t.first))*(1-t.second)/sum, 0))
}

type resonator struct {
	from, to     tuning
	last, before float64
}

// run filters x in place. The tuning is along of the way at the first sample, and moves on by stride.
func (r *resonator) run(x []float64, along int, stride, scale float64) {
	last, before := r.last, r.before
	first, second := (r.to.first-r.from.first)*stride, (r.to.second-r.from.second)*stride
	for n, in := range x {
		at := float64(along + n)
		t := tuning{r.from.first + float64(first*at), r.from.second + float64(second*at)}
		if scale != 0 {
			in = float64(in * t.gain(scale))
		}
		last, before = in-float64(t.second*before)+float64(t.first*last), last
		x[n] = last
	}
	r.last, r.before = last, before
}

type resonbnk struct {
	pairs         *wire.Array
	bank          []resonator
	period, along int
	parallel      bool
	scale, sr     float64
}

func (u *resonbnk) Init(c *ugens.Init) (err error) {
	if u.pairs, err = coefficientsOf(c, 1); err != nil {
		return err
	}
	if !(c.Float(4) >= 1 && c.Float(4) <= math.MaxInt32) {
		return fmt.Errorf("iperiod is %g, but must be 1 sample or more", c.Float(4))
	}
	if u.scale = c.Float(6); u.scale != 0 && u.scale != 1 && u.scale != 2 {
		return fmt.Errorf("iscale is %g, but must be 0, 1 or 2", u.scale)
	}
	u.period, u.along, u.parallel, u.sr = int(c.Float(4)), 0, c.Float(5) != 0, c.SR
	old, count := u.bank, len(u.pairs.Numbers)/2
	if err := workspace.Room(c, count, &u.bank); err != nil {
		return err
	}
	if u.bank = u.bank[:count]; c.Float(7) != 0 {
		copy(u.bank, old)
	}
	return nil
}

func (u *resonbnk) Process(b *ugens.Block) {
	stride := 1 / float64(u.period)
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		if u.along == 0 {
			u.tune(b.At(2, lo), b.At(3, lo))
		}
		hi = min(lo+u.period-u.along, b.N())
		in, out, one := b.In(0)[lo:hi], b.Out(0)[lo:hi], b.Temp(0)[lo:hi]
		if copy(out, in); u.parallel {
			clear(out)
		}
		for i := range u.bank {
			if !u.parallel {
				u.bank[i].run(out, u.along, stride, u.scale)
				continue
			}
			copy(one, in)
			u.bank[i].run(one, u.along, stride, u.scale)
			simd.Add(out, out, one)
		}
		u.along = (u.along + hi - lo) % u.period
	}
}

func (u *resonbnk) tune(lowest, highest float64) {
	for i := range u.bank {
		r := &u.bank[i]
		if r.from = r.to; 2*i+1 >= len(u.pairs.Numbers) {
			continue
		}
		if hz, width := u.pairs.Numbers[2*i], u.pairs.Numbers[2*i+1]; hz > lowest && hz < highest {
			second := simd.ExpOf(-2 * math.Pi * width / u.sr)
			r.to = tuning{4 * second / (1 + second) * simd.CosOf(2*math.Pi*hz/u.sr), second}
		}
	}
}
