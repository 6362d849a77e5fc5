// Package sample has the opcodes that play sound files, from the disk or from a table.
package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

const family = "sound files"

func init() {
	const params = `
		ares: the sound, with a result or an element for each channel
		Tfile: the name of a sound file, or a number that stands for one
		kpitch: the speed; 1 keeps the pitch, and a negative one plays backwards
		iskiptim: where to start, in seconds
		iwrap: unless 0, the file repeats without end
		iformat: 0 or more to go by the header; for a file without one, -1 for 16-bit, or -2 to -10 for ` + recording.RawCodes + `
		iwsize: the points of the interpolation: 1 none, 2 linear, 4 or 0 cubic, 8 to 1024 a sinc
		ibufsize, iforcesync: has no effect on the sound
		iskipinit: unless 0, the file of the last note plays on`
	builtin.Declare(builtin.Opcode{
		Name: "diskin2", Family: family, Params: params, Resumes: "iskipinit",
		Doc: "Plays a sound file at the speed kpitch, backwards if that is negative, and converts its sample rate. " +
			"iwsize picks the interpolation: 1 none, 2 linear, 4 cubic (the default), 8 to 1024 a sinc of that many points. " +
			"iwrap loops the file. ibufsize and iforcesync do not change the sound.",
		Example: `out diskin2:a("example.wav", 0.75, 0, 1)`,
		Forms: recording.Forms("Tfile, kpitch=1, iskiptim=0, iwrap=0, iformat=0, iwsize=0, ibufsize=0, iskipinit=0, iforcesync=0",
			newDiskin(layout{pitch: 1, skip: 2, wrap: 3, format: 4, points: 5, keep: 7})),
	}, builtin.Opcode{
		Name: "diskin", Family: family, Params: params, Resumes: "iskipinit",
		Doc:     "Plays a sound file at the speed kpitch, with linear interpolation. iwrap loops the file.",
		Example: `out diskin:a("example.wav", -1.5, 0, 1)`,
		Forms: recording.Forms("Tfile, kpitch=1, iskiptim=0, iwrap=0, iformat=0, iskipinit=0",
			newDiskin(layout{pitch: 1, skip: 2, wrap: 3, format: 4, keep: 5})),
	}, builtin.Opcode{
		Name: "soundin", Family: family, Params: params, Resumes: "iskipinit",
		Doc: "Plays a sound file at its own pitch, from iskiptim seconds on. As in Csound, iskipinit also makes it repeat. " +
			"A number N names the file soundin.N, or the string set by strset.",
		Example: "asound soundin \"example.wav\", 0.1\nout asound",
		Forms: recording.Forms("Tfile, iskiptim=0, iformat=0, iskipinit=0, ibufsize=0",
			newDiskin(layout{skip: 1, format: 2, wrap: 3, keep: 3})),
	})
}

// layout gives the places of an opcode's arguments; 0 marks one that it lacks.
type layout struct{ pitch, skip, wrap, format, points, keep int }

// The position in a file is a number of frames with 28 bits of fraction, as in Csound.
const (
	fractionBits = 28
	oneFrame     = 1 << fractionBits
	maxPosition  = 1 << 61
	maxSpeed     = 1 << 20
	spanFrames   = 2048 // the most that is copied out of the file at once
	maxPoints    = 1024
	spanSize     = spanFrames + maxPoints + 2
)

type diskin struct {
	layout
	file     recording.Slot
	note     int64 // the one that opened the file
	outputs  recording.Outputs
	kernel   kernel
	looped   bool
	ratio    float64 // frames of the file to one of the piece
	position int64
	span     []float64
}

func newDiskin(l layout) func() ugens.Unit { return func() ugens.Unit { return &diskin{layout: l} } }

func (d *diskin) Init(c *ugens.Init) error {
	note := builtin.HostOf(c).Serial()
	if d.file.Recording != nil && c.Float(d.keep) != 0 {
		return d.resume(c, note)
	}
	if note != d.note {
		d.file, d.note = recording.Slot{}, note
	}
	var raw recording.Raw
	if format := c.Float(d.format); format <= -1 {
		code, known := -format-1, false
		if code < 1 {
			code = 4
		}
		if raw, known = recording.RawOf(code, len(builtin.Setup(c).Results)); !known {
			return fmt.Errorf("there is no iformat %g for a file without a header: they go from -1 to -10", format)
		}
	}
	d.kernel = kernel{points: 2}
	if d.points != 0 {
		d.kernel = newKernel(c.Float(d.points))
	}
	if err := d.file.OpenRaw(c, recording.FileName(c, 0), pageReach, raw); err != nil {
		return err
	}
	d.looped = d.wrap != 0 && c.Float(d.wrap) != 0
	if d.ratio = d.file.Rate / c.SR; d.kernel.points == 1 {
		d.ratio = 1
	}
	start := math.Round(c.Float(d.skip) * c.SR * d.ratio * oneFrame)
	if !(math.Abs(start) < maxPosition) {
		return fmt.Errorf("cannot skip %g seconds", c.Float(d.skip))
	}
	d.position = int64(start)
	if d.span == nil {
		d.span = make([]float64, spanSize)
	}
	return d.outputs.Init(c, d.file.Recording)
}

// resume plays on. The file of a note that has ended is closed, so it is opened again.
func (d *diskin) resume(c *ugens.Init, note int64) error {
	if note == d.note {
		return nil
	}
	name := d.file.Name
	d.file, d.note = recording.Slot{}, note
	if err := d.file.OpenFile(c, name, pageReach); err != nil {
		return err
	}
	return d.outputs.Init(c, d.file.Recording)
}

// pageReach lets a loop of a few thousand frames play without decoding it again.
const pageReach = 2 * spanFrames

func (d *diskin) Process(b *ugens.Block) {
	out := d.outputs.Of(b)
	for lo, hi := 0, 0; out != nil && lo < len(out[0]); lo = hi {
		var step int64
		if step, hi = d.steady(b, d.pitch, lo, len(out[0])); hi == lo {
			return
		}
		most := framesAtOnce(step)
		for at := lo; at < hi; at += most {
			if d.play(out, at, min(at+most, hi), step); d.looped && d.file.Frames > 0 {
				d.position %= d.file.Frames << fractionBits
			}
		}
	}
	d.file.Report(b)
}

// steady returns the step from sample lo on, and the end of the run in which argument pitch, unless 0,
// keeps it. The run is empty if the note has failed.
func (d *diskin) steady(b *ugens.Block, pitch, lo, hi int) (step int64, end int) {
	speed := d.ratio
	if pitch != 0 {
		if builtin.Wires(b).Audio {
			hi = b.Steady(lo, pitch)
		}
		speed *= b.At(pitch, lo)
	}
	if !(math.Abs(speed) <= maxSpeed) {
		b.Fail("cannot play a sound at the speed %g", b.At(pitch, lo))
		return 0, lo
	}
	return int64(math.Round(speed * oneFrame)), hi
}

// framesAtOnce returns how many samples one span serves.
func framesAtOnce(step int64) int { return int(spanFrames*oneFrame/max(step, -step, oneFrame)) + 1 }

func (d *diskin) play(out [][]float64, lo, hi int, step int64) {
	last := d.position + int64(hi-lo-1)*step
	half := int64(d.kernel.points+1) / 2
	first := min(d.position, last)>>fractionBits - half + 1
	span := d.span[:max(d.position, last)>>fractionBits+half+1-first]
	for channel, y := range out {
		if d.looped {
			d.file.ReadLooped(span, channel, first)
		} else {
			d.file.Read(span, channel, first)
		}
		d.kernel.read(y[lo:hi], span, d.position-first<<fractionBits, step, d.file.Gain)
	}
	d.position = max(-maxPosition, min(last+step, maxPosition))
}
