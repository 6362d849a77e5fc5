package adaptive

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/ugens"
)

const fileParams = rangeParams + `
	Tfile: the name of a sound file, or "-i" for the input
	acps: the pitch in Hz
	adb: the RMS level in dB of full scale, from -120
	avoiced: from 0 where the sound has no pitch to 1 where it has`

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "filepitch", Family: analysisFamily, Own: true,
		Doc: "Gives the pitch, level and voicing of a sound file as it would play from the start of the note. It reads ahead, " +
			"so unlike pitchtrack it has no lag. The signals glide, and avoiced fades between 0 and 1. All channels count.",
		Params:  fileParams,
		Example: "acps, adb, avoiced filepitch \"example.wav\"\nout poscil:a(ampdb(adb) * avoiced, acps)",
		Forms:   []builtin.Form{{Signature: "acps, adb, avoiced <- Tfile, iminhz=27.5, imaxhz=4200", New: ugens.New[filePitch]}},
	}, builtin.Opcode{
		Name: "filephase", Family: analysisFamily, Own: true,
		Doc: "Gives the phase of a sound file's fundamental as it would play from the start of the note, with its pitch, level " +
			"and voicing. It reads ahead, so it has no lag, and it needs no energy at the fundamental. avoiced stays at 1 through " +
			"leaps and gaps of up to 60 ms. All channels count.",
		Params:  fileParams + turnsParam,
		Example: "aturns, acps, adb, avoiced filephase \"example.wav\"\nout ampdb(adb) * avoiced * cos(2 * $M_PI * aturns)",
		Forms:   []builtin.Form{{Signature: "aturns, acps, adb, avoiced <- Tfile, iminhz=27.5, imaxhz=4200", New: ugens.New[filePhase]}},
	}, builtin.Opcode{
		Name: "pitchguide", Family: analysisFamily, Own: true,
		Doc: "Overrules the tracker for one sound file, with a table of pitches or another threshold of voicing. " +
			"It must run before anything tracks that file, so it belongs in the header.",
		Params: `
			Tfile: the sound file, by the name that the other opcodes give it
			Stable: the name of a CSV file as "fmrender pitch" prints it, or "" to track the pitch` + voicingParam,
		Example: "pitchguide \"example.wav\", \"\", .8\nacps, adb, avoiced filepitch \"example.wav\"\nout poscil:a(ampdb(adb) * avoiced, acps)",
		Forms:   []builtin.Form{{Signature: "<- Tfile, Stable, ivoicing=0.45", Once: guidePitch}},
	})
}

func guidePitch(c *ugens.Init) error {
	if err := f0.CheckVoicing(c.Float(2)); err != nil {
		return err
	}
	return recording.Guide{Table: c.Text(1), Voicing: c.Float(2)}.Attach(c, recording.FileName(c, 0))
}

// trackedFile is a file that is analysed in hops, and the place between two of them.
type trackedFile struct {
	file       recording.Slot
	part, step float64 // of a hop: so far, and in each frame
}

func (t *trackedFile) open(c *ugens.Init) (f0.Config, error) {
	if err := t.file.OpenFile(c, recording.FileName(c, 0), 0); err != nil {
		return f0.Config{}, err
	}
	t.file.Gain = 1
	return t.file.Tracking(c, c.Float(1), c.Float(2))
}

// start returns the length of a hop in seconds. The first is due at once.
func (t *trackedFile) start(c *ugens.Init, hop int) float64 {
	seconds := float64(hop) / t.file.Rate
	t.part, t.step = 1, 1/(seconds*c.SR)
	return seconds
}

// interpolate writes frame i of the pitch, the level and the voicing.
func interpolate(out *[3][]float64, i int, from, to *f0.Point, part float64) {
	out[0][i] = from.Hz + float64((to.Hz-from.Hz)*part)
	out[1][i] = from.DB + float64((to.DB-from.DB)*part)
	out[2][i] = from.Voicing + float64((to.Voicing-from.Voicing)*part)
}

type filePitch struct {
	trackedFile
	reader   *f0.Reader
	follower f0.Follower
}

func (u *filePitch) Init(c *ugens.Init) error {
	config, err := u.open(c)
	if err != nil {
		return err
	}
	u.reader = f0.NewReader(config, u.file.Channels, u.file.Source(1))
	first, _, _ := u.reader.Next()
	u.follower = f0.NewFollower(first, u.start(c, u.reader.Hop()))
	u.follower.Advance(first)
	return u.file.Err
}

func (u *filePitch) Process(b *ugens.Block) {
	out, part := [3][]float64{b.Out(0), b.Out(1), b.Out(2)}, u.part
	for i := range out[0] {
		for ; part >= 1; part-- {
			e, _, _ := u.reader.Next()
			u.follower.Advance(e)
		}
		interpolate(&out, i, &u.follower.From, &u.follower.To, part)
		part += u.step
	}
	u.part = part
	u.file.Report(b)
}

type filePhase struct {
	trackedFile
	reader   *f0.PhaseReader
	from, to f0.Moment
	cubic    [4]float64 // the phase over the hop, which meets both moments with their slopes
}

func (u *filePhase) Init(c *ugens.Init) error {
	config, err := u.open(c)
	if err != nil {
		return err
	}
	u.reader = f0.NewPhaseReader(config, u.file.Channels, u.file.Source(1))
	u.start(c, u.reader.Hop())
	u.to, _ = u.reader.Next()
	return u.file.Err
}

func (u *filePhase) Process(b *ugens.Block) {
	turns, out, part, k := b.Out(0), [3][]float64{b.Out(1), b.Out(2), b.Out(3)}, u.part, &u.cubic
	for i := range turns {
		for ; part >= 1; part-- {
			u.advance()
		}
		interpolate(&out, i, &u.from.Point, &u.to.Point, part)
		phase := k[0] + float64(part*(k[1]+float64(part*(k[2]+float64(part*k[3])))))
		turns[i] = phase - math.Floor(phase)
		part += u.step
	}
	u.part = part
	u.file.Report(b)
}

func (u *filePhase) advance() {
	u.from = u.to
	u.to, _ = u.reader.Next()
	gain := u.to.Turns - u.from.Turns
	early, late := u.from.Slope-gain, u.to.Slope-gain
	u.cubic = [4]float64{f0.Wrap(u.from.Turns), u.from.Slope, -early - early - late, early + late}
}
