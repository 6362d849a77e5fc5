package adaptive

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pitchtrack", Family: analysisFamily, Own: true,
		Doc: "Follows the pitch of one voice or instrument, its RMS level in dB of full scale, and whether it has a pitch (1) " +
			"or not (0). kcps holds through silence and noise. The results change every 6 ms, and lag by about 16 ms and one and a half periods.",
		Example: "ain poscil .3, expon:k(200, p3, 400)\nkcps, kdb, kvoiced pitchtrack ain\nout poscil:a(ampdb(kdb) * kvoiced, kcps * 1.5)",
		Forms:   []builtin.Form{{Signature: "kcps, kdb, kvoiced <- ain, iminhz=27.5, imaxhz=4200", New: ugens.New[pitchTrack]}},
	}, builtin.Opcode{
		Name: "filepitch", Family: analysisFamily, Own: true,
		Doc: "Gives the pitch, level and voicing of a sound file as it would play from the start of the note. It reads ahead, " +
			"so unlike pitchtrack it has no lag. The signals glide, and avoiced fades between 0 and 1. All channels count.",
		Example: "acps, adb, avoiced filepitch \"example.wav\"\nout poscil:a(ampdb(adb) * avoiced, acps)",
		Forms:   []builtin.Form{{Signature: "acps, adb, avoiced <- Tfile, iminhz=27.5, imaxhz=4200", New: ugens.New[filePitch]}},
	})
}

type pitchTrack struct {
	tracker       *f0.Tracker
	fullScale, hz float64
}

func (u *pitchTrack) Init(c *ugens.Init) error {
	if err := f0.CheckRange(c.Float(1), c.Float(2)); err != nil {
		return err
	}
	u.tracker = f0.NewTracker(f0.Config{Rate: c.SR, MinHz: c.Float(1), MaxHz: c.Float(2)})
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

type filePitch struct {
	file       recording.Slot
	reader     *f0.Reader
	follower   f0.Follower
	part, step float64 // of a hop: so far, and in each frame
}

func (u *filePitch) Init(c *ugens.Init) error {
	if err := f0.CheckRange(c.Float(1), c.Float(2)); err != nil {
		return err
	}
	if err := u.file.OpenFile(c, recording.FileName(c, 0), 0); err != nil {
		return err
	}
	file, position := u.file.Recording, int64(0)
	file.Gain = 1
	u.reader = f0.NewReader(f0.Config{Rate: file.Rate, MinHz: c.Float(1), MaxHz: c.Float(2)}, file.Channels,
		func(channels [][]float64) (int, error) {
			for i, channel := range channels {
				file.Read(channel, i, position)
			}
			n := min(int64(len(channels[0])), file.Frames-position)
			position += n
			return int(n), file.Err
		})
	first, _, err := u.reader.Next()
	hopSeconds := float64(u.reader.Hop()) / file.Rate
	u.follower = f0.NewFollower(first, hopSeconds)
	u.follower.Advance(first)
	u.part, u.step = 1, 1/(hopSeconds*c.SR)
	return err
}

func (u *filePitch) Process(b *ugens.Block) {
	hz, db, voicing := b.Out(0), b.Out(1), b.Out(2)
	from, to, part := &u.follower.From, &u.follower.To, u.part
	for i := range hz {
		for ; part >= 1; part-- {
			e, _, err := u.reader.Next()
			if err != nil {
				u.file.Report(b)
				return
			}
			u.follower.Advance(e)
		}
		hz[i] = from.Hz + float64((to.Hz-from.Hz)*part)
		db[i] = from.DB + float64((to.DB-from.DB)*part)
		voicing[i] = from.Voicing + float64((to.Voicing-from.Voicing)*part)
		part += u.step
	}
	u.part = part
}
