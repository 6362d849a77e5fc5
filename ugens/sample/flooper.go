package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/crossloop"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	const params = `
		ares: the sound, with a result for each of its one or two channels
		kamp: the gain
		ifn: the table with the sound`
	builtin.Declare(builtin.Opcode{
		Name: "flooper", Family: family,
		Doc: "Plays the sound in a table from its start, and then round a fixed loop whose seam is crossfaded.",
		Params: params + `
			kpitch: the speed; 1 keeps the pitch, and a negative one plays the loop backwards
			istart: where the loop starts, in seconds
			idur: the length of the loop in seconds
			ifad: the length of the crossfade in seconds, at most idur; it takes that much from beyond the loop`,
		Example: soundTable + "out flooper:a(0.5, 1.25, 0.1, 0.2, 0.05, isound)",
		Forms:   []builtin.Form{{Signature: "ares... <- kamp, kpitch, istart, idur, ifad, ifn", New: ugens.New[flooper]}},
	}, builtin.Opcode{
		Name: "flooper2", Family: family,
		Doc: "Plays the sound in a table round a crossfaded loop whose ends may move. " +
			"A loop that runs forward and back fades in from silence after each round.",
		Params:  params + "\nkpitch: the speed, not negative; 1 keeps the pitch" + crossloop.Params,
		Example: soundTable + "out flooper2:a(0.5, 1.25, 0.1, line:k(0.4, p3, 0.2), 0.03, isound)",
		Resumes: "iskip",
		Forms: []builtin.Form{{
			Signature: "ares... <- kamp, kpitch, kloopstart, kloopend, kcrossfade, ifn, istart=0, imode=0, ifenv=0, iskip=0", New: ugens.New[flooper2],
		}},
	})
}

// soundTable starts an example with the table isound.
const soundTable = "isound ftgen 0, 0, 0, 1, \"example.wav\", 0, 0, 0\n"

// openSound returns a table and its channels, for each of which the statement must have one of that many results.
func openSound(c *ugens.Init, number float64, results int) (t *ugens.Table, channels int, err error) {
	if t, err = c.Table(number); err != nil {
		return nil, 0, err
	}
	if channels = max(t.Channels, 1); channels != results {
		err = fmt.Errorf("table %d holds a sound with %d channels, so the statement needs as many results, not %d", t.Number, channels, results)
	}
	return t, channels, err
}

// seam returns the frames of a loop and of its crossfade.
func seam(seconds, fadeSeconds, rate float64) (length, fade float64, err error) {
	if length, fade = math.Floor(seconds*rate), math.Floor(fadeSeconds*rate); !(length >= 1 && fade >= 0 && fade <= length) {
		err = fmt.Errorf("idur is %g and ifad %g seconds, but the loop must last at least one sample, and no less than its crossfade", seconds, fadeSeconds)
	}
	return length, fade, err
}

// closeSeam fades the start of a loop in under the frames that follow its end, and puts its first frame after its last.
func closeSeam(x []float64, length, fade int) {
	for i := range fade {
		in := float64(i) / float64(fade)
		x[i] = float64(in*x[i]) + float64((1-in)*x[length+i])
	}
	x[length] = x[0]
}

// flooper copies its loop when the note starts.
type flooper struct {
	table         *ugens.Table
	loops         [][]float64
	start, length float64
	speed         float64
	position      float64 // in the table, and once looping in the loop
	looping       bool
}

func (f *flooper) Init(c *ugens.Init) error {
	t, channels, err := openSound(c, c.Float(5), len(builtin.Setup(c).Results))
	if err != nil {
		return err
	}
	*f = flooper{table: t, speed: speedOf(t, c.SR), loops: make([][]float64, channels)}
	rate, fade := f.speed*c.SR, 0.0
	if f.length, fade, err = seam(c.Float(3), c.Float(4), rate); err != nil {
		return err
	}
	frames := float64(t.Len() / channels)
	if f.start = math.Floor(c.Float(2) * rate); !(f.start >= 0 && f.start+f.length+fade <= frames) {
		return fmt.Errorf("istart, idur and ifad reach from %g to %g seconds, but table %d lasts %g", c.Float(2), c.Float(2)+c.Float(3)+c.Float(4), t.Number, frames/rate)
	}
	for channel := range f.loops {
		x, err := c.Alloc(f.length+fade+1, "the loop")
		if err != nil {
			return err
		}
		for i := range len(x) - 1 {
			x[i] = t.Data[(int(f.start)+i)*channels+channel]
		}
		closeSeam(x, int(f.length), int(fade))
		f.loops[channel] = x
	}
	return nil
}

func (f *flooper) Process(b *ugens.Block) {
	pitch, places, lead := b.In(1), b.Temp(0), 0
	position := f.position
	for n := range places {
		if !f.looping && !(position >= 0 && position < f.start+f.length) {
			if f.looping = true; position > 0 {
				position -= f.start
			}
		}
		if !f.looping {
			lead++
		} else if !(position >= 0 && position < f.length) {
			position = around(position, f.length)
		}
		places[n], position = position, position+float64(pitch[n]*f.speed)
	}
	f.position = position
	for channel, x := range f.loops {
		out := b.Out(channel)
		readLinear(out[:lead], places, f.table.Data[min(channel, f.table.Len()):], len(f.loops))
		readLinear(out[lead:], places[lead:], x, 1)
		scan.Amplify(b, out, 0)
	}
}

// around brings a position into the range from 0 up to size. What is no number becomes 0.
func around(position, size float64) float64 {
	if position = math.Mod(position, size); position < 0 {
		position += size
	}
	if position < size {
		return position
	}
	return 0
}

// readLinear interpolates between the frames of a channel that lie stride apart. Outside them there is silence.
func readLinear(out, places, x []float64, stride int) {
	last := len(x) - 1
	end := float64((last + stride - 1) / stride)
	for n, p := range places[:len(out)] {
		if out[n] = 0; p >= 0 && p < end {
			i := int(p) * stride
			out[n] = x[i] + float64((p-float64(int(p)))*(x[min(i+stride, last)]-x[i]))
		}
	}
}

type flooper2 struct {
	table    *ugens.Table
	loop     crossloop.Loop
	channels int
	speed    float64
	rate     float64
}

func (f *flooper2) Init(c *ugens.Init) (err error) {
	if f.table, f.channels, err = openSound(c, c.Float(5), len(builtin.Setup(c).Results)); err != nil {
		return err
	}
	f.speed, f.loop.Restarts = speedOf(f.table, c.SR), true
	if f.rate = f.table.SampleRate; f.rate == 0 {
		f.rate = c.SR
	}
	return f.loop.Init(c, 6, f.rate)
}

func (f *flooper2) Process(b *ugens.Block) {
	x, before := f.table.Data, f.loop
	if len(x) < f.channels {
		b.Fail("table %d was replaced by one that is too short", f.table.Number)
		return
	}
	for channel := range f.channels {
		sound := crossloop.Sound[float64]{Data: x[channel:], Stride: f.channels, Frames: len(x)/f.channels - 1, Rate: f.rate}
		out := b.Out(channel)
		f.loop = before
		for lo, hi := 0, 0; lo < len(out); lo = hi {
			hi = b.Steady(lo, 1, 2, 3, 4)
			crossloop.Play(&f.loop, out[lo:hi], &sound, b.At(1, lo)*f.speed, crossloop.Times{Start: b.At(2, lo), End: b.At(3, lo), Fade: b.At(4, lo)})
		}
		scan.Amplify(b, out, 0)
	}
}
