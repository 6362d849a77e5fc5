package model

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "moog", Family: family,
		Doc: "Cook's analogue-style lead: an attack and a looping wave pass two resonances, which sweep from 2000 Hz down to 0 Hz whenever kfiltq changes.",
		Params: playedParams + vibratoParams + `
			kfiltq: the sharpness of the resonances, from about 0.8 to 0.9: their poles move from kfiltq + 0.05 to kfiltq + 0.099
			kfiltrate: the share of the sweep that 1/22050 s takes, up to about 0.0002; 0 for a sweep of 500 samples
			kvamp: the depth of the vibrato, as a fraction of the pitch
			iafn: a table with the attack, which lasts 100 cycles
			iwfn: a table with one cycle of the wave`,
		Example: "iattack ftgen 0, 0, 1024, 7, 0, 2, 1, 4, -1, 8, 0, 1010, 0\niwave ftgen 0, 0, 1024, 11, 20\nout moog(.3, 110, .85, .0001, 5, .01, iattack, iwave, -1)",
		Forms:   form("ares <- kamp, kfreq, kfiltq, kfiltrate, kvibf, kvamp, iafn, iwfn, ivfn", ugens.New[lead]),
	})
}

type lead struct {
	attack        oneShot
	wave, vibrato voicing.Wave
	envelope      voicing.Envelope
	past          [2][2]float64 // the last inputs of each filter, for its zeros
	filters       [2]sweep
	sr, soft      float64 // soft is the state of a low-pass filter
	q             float64 // what the filters aim at
	started       bool
}

func (u *lead) Init(c *ugens.Init) (err error) {
	*u = lead{sr: c.SR, envelope: voicing.Envelope{Rise: 1102.5 / c.SR, Fall: 0.6615 / c.SR, Sustain: 0.6}}
	if u.attack.table, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	if err = u.wave.Open(c, c.Float(7)); err != nil {
		return err
	}
	return u.vibrato.Open(c, c.Float(8))
}

func (u *lead) aim(q float64) {
	for j := range u.filters {
		u.filters[j].jump(formant{2000 / u.sr, min(q+0.05, steepest), 0})
		u.filters[j].aim(formant{0, min(q+0.099, steepest), 0})
	}
	u.q, u.started = q, true
}

// steepest is the greatest radius of a pole that rings out.
const steepest = 0.99999

func (u *lead) Process(b *ugens.Block) {
	out, pitches, levels := b.Out(0), b.Temp(0), b.Temp(1)
	vibrate(pitches, b, &u.vibrato, 4, 1/u.sr, eitherWay)
	simd.AddConst(pitches, pitches, 1)
	scan.Amplify(b, pitches, 1)
	u.wave.Play(out, pitches, 1/u.sr, []float64{1})
	u.envelope.Fill(levels)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3)
		amp, hz, q, pace := b.At(0, lo), b.At(1, lo), b.At(2, lo), b.At(3, lo)
		if !u.started || q != u.q {
			u.aim(q)
		}
		if pace *= 22050 / u.sr; pace == 0 {
			pace = 0.002
		}
		speed := float64(u.attack.table.Len()) * 0.01 * hz / u.sr
		for i := lo; i < hi; i++ {
			if attack := delayline.Linear(u.attack.next(speed)); !u.attack.over {
				out[i] += float64(0.5 * attack)
			}
			u.soft = float64(0.1*amp*out[i]) + float64(0.9*u.soft)
			x := u.soft * levels[i]
			for j := range u.filters {
				f := &u.filters[j]
				f.move(pace)
				x, u.past[j] = f.step(float64((x-u.past[j][1])*(1-f.now.radius))), [2]float64{x, u.past[j][0]}
			}
			out[i] = 32 * x
		}
	}
}
