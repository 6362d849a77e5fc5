// Package sample has the opcodes that play sound files, from the disk or from a table.
package sample

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

const family = "sound files"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "diskin2", Family: family,
		Doc: "Plays a sound file at the speed kpitch, backwards if that is negative, and converts its sample rate. " +
			"iwsize picks the interpolation: 1 none, 2 linear, 4 cubic (the default), 8 to 1024 a sinc of that many points. " +
			"iwrap loops the file. ibufsize and iforcesync do not change the sound.",
		Example: `out diskin2:a("example.wav", 0.75, 0, 1)`,
		Forms: recording.Forms("Tfile, kpitch=1, iskiptim=0, iwrap=0, iformat=0, iwsize=0, ibufsize=0, iskipinit=0, iforcesync=0",
			newDiskin(layout{pitch: 1, skip: 2, wrap: 3, format: 4, points: 5, keep: 7})),
	}, builtin.Opcode{
		Name: "diskin", Family: family,
		Doc:     "Plays a sound file at the speed kpitch, with linear interpolation. iwrap loops the file.",
		Example: `out diskin:a("example.wav", -1.5, 0, 1)`,
		Forms: recording.Forms("Tfile, kpitch=1, iskiptim=0, iwrap=0, iformat=0, iskipinit=0",
			newDiskin(layout{pitch: 1, skip: 2, wrap: 3, format: 4, keep: 5})),
	}, builtin.Opcode{
		Name: "soundin", Family: family,
		Doc:     "Plays a sound file once, from iskiptim seconds on. A number N names the file soundin.N, or the string set by strset.",
		Example: "asound soundin \"example.wav\", 0.1\nout asound",
		Forms: recording.Forms("Tfile, iskiptim=0, iformat=0, iskipinit=0, ibufsize=0",
			newDiskin(layout{skip: 1, format: 2, keep: 3})),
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
)

type diskin struct {
	layout
	file     recording.Slot
	outputs  recording.Outputs
	kernel   kernel
	looped   bool
	ratio    float64 // frames of the file to one of the piece
	position int64
	span     []float64
}

func newDiskin(l layout) func() ugens.Unit { return func() ugens.Unit { return &diskin{layout: l} } }

func (d *diskin) Init(c *ugens.Init) error {
	if d.file.Recording != nil && c.Float(d.keep) != 0 {
		return nil
	}
	if c.Float(d.format) < 0 {
		return errors.New("a negative iformat asks for a file without a header, which is not supported; convert the file to WAV")
	}
	d.kernel = kernel{points: 2}
	if d.points != 0 {
		d.kernel = newKernel(c.Float(d.points))
	}
	if err := d.file.OpenFile(c, recording.FileName(c, 0), pageReach); err != nil {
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
		d.span = make([]float64, spanFrames+maxPoints+2)
	}
	return d.outputs.Init(c, d.file.Recording)
}

// pageReach lets a loop of a few thousand frames play without decoding it again.
const pageReach = 2 * spanFrames

func (d *diskin) Process(b *ugens.Block) {
	out := d.outputs.Of(b)
	for lo, hi := 0, 0; out != nil && lo < len(out[0]); lo = hi {
		speed := d.ratio
		if hi = len(out[0]); d.pitch != 0 {
			if builtin.Wires(b).Audio {
				hi = b.Steady(lo, d.pitch)
			}
			speed *= b.At(d.pitch, lo)
		}
		if !(math.Abs(speed) <= maxSpeed) {
			b.Fail("cannot play a file at the speed %g", b.At(d.pitch, lo))
			return
		}
		step := int64(math.Round(speed * oneFrame))
		most := int(spanFrames*oneFrame/max(step, -step, oneFrame)) + 1
		for at := lo; at < hi; at += most {
			d.play(out, at, min(at+most, hi), step)
		}
	}
	d.file.Report(b)
}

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
	if d.looped && d.file.Frames > 0 {
		d.position %= d.file.Frames << fractionBits
	}
}
