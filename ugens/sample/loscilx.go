package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "loscilx", Family: family,
		Doc: "Plays a sound with any number of channels from a table at the speed kcps / ibas, from any frame and with a choice of interpolation. " +
			"Its loop goes on through the release.",
		Params: `
			ares: the sound, with a result or an element for each channel
			xamp: the gain
			kcps: the pitch, in the unit of ibas; a negative one plays backwards
			ifn: the table with the sound
			iwsize: the points of the interpolation: 1 none, 2 linear, 4 or 0 cubic, 8 to 1024 a sinc
			ibas: the pitch of the recording; 0 or less takes it from the file in Hz, or else 1
			istrt: the frame at which to start
			imod: 0 for no loop, 1 forward, 2 backward, 3 forward and back, -1 as the file says
			ibeg, iend: the ends of the loop in frames; the whole sound if they are equal`,
		Example: soundTable + "asound loscilx 0.5, 1.25, isound, 4, 1, 1000, 3, 4000, 9000\nout asound",
		Forms:   recording.Forms("xamp, kcps, ifn, iwsize=0, ibas=-1, istrt=0, imod=-1, ibeg=0, iend=0", ugens.New[loscilx]),
	})
}

// loscilx is a diskin of a table, whose head turns or jumps at the ends of a loop.
type loscilx struct {
	diskin
	mode       int
	start, end int64
	backward   bool
}

func (l *loscilx) Init(c *ugens.Init) (err error) {
	t, err := c.Table(c.Float(2))
	if err != nil {
		return err
	}
	if err = l.file.OpenSource(c, 2, 0); err != nil {
		return err
	}
	l.file.Frames = int64(len(t.Data) / l.file.Channels) // as in Csound, the guard point is played too
	base := c.Float(4)
	if !(base > 0) {
		if base = t.BaseHz; base <= 0 {
			base = 1
		}
	}
	l.kernel, l.ratio, l.backward = newKernel(c.Float(3)), l.file.Rate/c.SR/base, false
	l.kernel.truncates = true
	if !(math.Abs(c.Float(5)*oneFrame) < maxPosition) {
		return fmt.Errorf("cannot start at frame %g", c.Float(5))
	}
	if l.position = int64(math.Round(c.Float(5) * oneFrame)); l.span == nil {
		l.span = make([]float64, spanSize)
	}
	if err = l.setLoop(c, t.Sustain); err != nil {
		return err
	}
	return l.outputs.Init(c, l.file.Recording)
}

func (l *loscilx) setLoop(c *ugens.Init, own ugens.Loop) (err error) {
	start, end, frames := c.Float(7), c.Float(8), float64(l.file.Frames)
	if c.Float(6) < 0 {
		if l.mode, start, end = own.Mode, float64(own.Start), float64(own.End); own.Mode == forwardAndBack {
			l.mode = loopsForward | loopsBackward
		}
	} else if l.mode, err = loopDirections("imod", c.Float(6)); err != nil {
		return err
	}
	if start == end {
		start, end = 0, frames
	}
	start, end = max(min(start, end), 0), min(max(start, end), frames)
	if !(end-start >= 1) {
		l.mode = noLoop
		return nil
	}
	l.start, l.end = int64(math.Round(start*oneFrame)), int64(math.Round(end*oneFrame))
	return nil
}

func (l *loscilx) Process(b *ugens.Block) {
	out := l.outputs.Of(b)
	for lo, hi := 0, 0; out != nil && lo < len(out[0]); lo = hi {
		var step int64
		if step, hi = l.steady(b, 1, lo, len(out[0])); hi == lo {
			return
		}
		for lo < hi {
			lo += l.playToEdge(out, lo, hi, step)
		}
	}
	for _, y := range out {
		amplify(b, y)
	}
}

// amplify multiplies y by argument 0. With an array for its result a unit may run at the control rate.
func amplify(b *ugens.Block, y []float64) {
	if !builtin.Wires(b).Audio {
		simd.MulConst(y, y, b.At(0, 0))
		return
	}
	scan.Amplify(b, y, 0)
}

// playToEdge plays until the head leaves the loop, or up to hi, and returns the number of samples.
func (l *loscilx) playToEdge(out [][]float64, lo, hi int, step int64) int {
	if l.backward {
		step = -step
	}
	n, rising := int64(min(hi-lo, framesAtOnce(step))), step > 0
	inside := l.mode != noLoop && (rising && l.position < l.end || step < 0 && l.position >= l.start)
	if inside && rising {
		n = min(n, (l.end-l.position+step-1)/step)
	} else if inside {
		n = min(n, (l.position-l.start)/-step+1)
	}
	l.looped = l.mode != noLoop && l.end-l.start == l.file.Frames<<fractionBits
	l.play(out, lo, lo+int(n), step)
	if size := l.end - l.start; inside && (rising && l.position >= l.end || !rising && l.position < l.start) {
		offset := ((l.position-l.start)%size + size) % size
		if l.position = l.start + offset; reflects(l.mode, rising) && (rising || l.mode&loopsBackward != 0) {
			l.position, l.backward = l.end-offset, !l.backward
		}
	}
	return int(n)
}
