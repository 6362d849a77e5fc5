package adaptive

import (
	"cmp"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

const (
	rangeParams = `
		iminhz: the lowest pitch to look for, in Hz, from 10
		imaxhz: the highest pitch to look for, in Hz, up to 5000`
	voicingParam = "\nivoicing: the threshold of voicing, between 0 and 1; a lower one finds a pitch in noisier sound"
	turnsParam   = "\naturns: the phase, from 0 to 1; the fundamental peaks at 0"

	liveArgs   = "ain, iminhz=27.5, imaxhz=4200, ivoicing=0.45"
	liveParams = rangeParams + voicingParam + "\nain: the sound, with one pitch at a time"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pitchtrack", Family: analysisFamily, Own: true,
		Doc: "Follows the pitch of one voice or instrument, its RMS level in dB of full scale, and whether it has a pitch (1) " +
			"or not (0). kcps holds through silence and noise. The results change every 6 ms, and lag by about 16 ms and one and a half periods.",
		Params: liveParams + `
			kcps: the pitch in Hz
			kdb: the RMS level in dB of full scale, from -120
			kvoiced: 1 where the sound has a pitch, else 0`,
		Example: "ain poscil .3, expon:k(200, p3, 400)\nkcps, kdb, kvoiced pitchtrack ain\nout poscil:a(ampdb(kdb) * kvoiced, kcps * 1.5)",
		Forms:   []builtin.Form{{Signature: "kcps, kdb, kvoiced <- " + liveArgs, New: ugens.New[pitchTrack]}},
	}, builtin.Opcode{
		Name: "phasetrack", Family: analysisFamily, Own: true,
		Doc: "Follows the phase of the fundamental of one voice or instrument, as DFM does with ilock. It extrapolates from the " +
			"last 12 ms or three periods, so on a steady note it has no lag. avoiced stays at 1 through leaps and gaps of up to 60 ms.",
		Params: liveParams + turnsParam + `
			acps: the pitch in Hz, which lags as that of pitchtrack does
			avoiced: from 0 where the sound has no pitch to 1 where it has`,
		Example: "ain poscil .3, expon:k(200, p3, 400)\naturns, acps, avoiced phasetrack ain\nout ain + .1 * avoiced * cos(6 * $M_PI * aturns)",
		Forms:   []builtin.Form{{Signature: "aturns, acps, avoiced <- " + liveArgs, New: ugens.New[phaseTrack]}},
	})
}

// liveConfig reads liveArgs.
func liveConfig(c *ugens.Init) (f0.Config, error) {
	config := f0.Config{Rate: c.SR, MinHz: c.Float(1), MaxHz: c.Float(2), Voicing: c.Float(3)}
	return config, cmp.Or(f0.CheckRange(config.MinHz, config.MaxHz), f0.CheckVoicing(config.Voicing))
}

type pitchTrack struct {
	tracker       *f0.Tracker
	fullScale, hz float64
}

func (u *pitchTrack) Init(c *ugens.Init) error {
	config, err := liveConfig(c)
	if err != nil {
		return err
	}
	u.tracker = f0.NewTracker(config)
	u.fullScale, u.hz = c.ZeroDBFS, u.tracker.Estimate().Hz
	return nil
}

func (u *pitchTrack) Process(b *ugens.Block) {
	in, hz, db, voiced := b.In(0), b.Out(0), b.Out(1), b.Out(2)
	for k := range hz {
		for lo, hi := b.Period(k); lo < hi; {
			n := min(hi-lo, u.tracker.Due())
			u.tracker.Feed(in[lo:lo+n], u.fullScale)
			if e := u.tracker.Estimate(); e.Voiced {
				u.hz = e.Hz
			}
			lo += n
		}
		e := u.tracker.Estimate()
		hz[k], db[k], voiced[k] = u.hz, e.DB, 0
		if e.Voiced {
			voiced[k] = 1
		}
	}
}

type phaseTrack struct{ source pitchSource }

func (u *phaseTrack) Init(c *ugens.Init) error {
	config, err := liveConfig(c)
	if err == nil {
		u.source.start(c, &config, true, true)
	}
	return err
}

func (u *phaseTrack) Process(b *ugens.Block) {
	u.source.track(b.Out(1), b.Out(2), b.In(0))
	u.source.lock.Run(b.Out(0), b.In(0), b.Out(1))
}
