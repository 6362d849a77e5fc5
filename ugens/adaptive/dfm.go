package adaptive

import (
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "DFM", Family: family, Own: true,
		Doc: "Adaptive FM by a delay line: modulates the phase of any sound at its own pitch divided by xratio, and partial n " +
			"with n times the index. The pitch is tracked while xcps is 0. ifn replaces the raised cosine. " +
			"The latency is 2 frames, or 66 if iover is 2, 4 or 8.",
		Params: sharedParams + `
			xindex: the index of modulation at the fundamental, in radians; 0 passes the input
			ifn: a table with one cycle of the modulator, from 0 to 1; 0 for a raised cosine`,
		Example: "aflute = poscil:a(.3, 262) + poscil:a(.1, 524)\nout DFM(aflute, 1, line:a(0, p3, 3))",
		Forms:   []builtin.Form{{Signature: fmSignature, Prelude: tracking, New: modulating[delayFM](fmArgs)}},
	})
}

// DFM and HFM have the same arguments.
const (
	fmSignature = "aout <- ain, xratio, xindex, ifn=0, " + sharedArgs
	fmArgs      = argTurns + 1
	argTable    = 3
)

const (
	dfmOffset     = 2 // frames that cubic interpolation needs
	dfmMaxSeconds = 1
)

// delayFM reads its input at a delay of
//
//	d = 2 frames + index / (pi f0) D(fm t)
//
// where D is a raised cosine from 0 to 1. A negative index turns D upside down.
type delayFM struct {
	table   *ugens.Table
	lanes   int
	perUnit float64 // samples of the line, for an index of 1 at 1 Hz
	line    delayline.Line
	longest float64 // the most that the modulation adds, in samples of the line
}

func (u *delayFM) init(c *ugens.Init, lanes, _ int) (err error) {
	if u.table, err = optionalTable(c, argTable); err != nil {
		return err
	}
	if u.table != nil && slices.Min(u.table.Data) < -0.01 {
		c.Warn("the table of DFM should run from 0 to 1, as a Hann window does; its negative part is cut off")
	}
	seconds := float64(dfmMaxSeconds)
	if lowest := f0.DefaultMinHz; builtin.Setup(c).Kind(argIndex) == wire.I && builtin.Setup(c).Kind(argPitch) == wire.I && u.table == nil {
		if !tracks(c, argPitch) {
			lowest = c.Float(argPitch)
		}
		if needed := math.Abs(c.Float(argIndex)) / (math.Pi * lowest); needed < seconds {
			seconds = needed
		}
	}
	factor := float64(lanes)
	u.lanes, u.perUnit = lanes, c.SR*factor/math.Pi
	u.longest = math.Ceil(seconds*c.SR*factor) + 1
	memory, err := c.Alloc(u.longest+float64(builtin.Setup(c).MaxBlock+dfmOffset+4)*factor, "the delay line")
	u.line = delayline.Over(memory)
	return err
}

func (*delayFM) lateness() int { return dfmOffset }

func (u *delayFM) shape(phases []float64) {
	if u.table != nil {
		lookUp(phases, u.table)
		return
	}
	simd.MulConst(phases, phases, math.Pi)
	simd.Sin(phases, phases)
	simd.Mul(phases, phases, phases)
}

func (u *delayFM) scale(index, hz []float64) {
	simd.Div(index, index, hz)
	simd.MulConst(index, index, u.perUnit)
}

func (u *delayFM) hear(lanes [][]float64) {
	if len(lanes) == 1 {
		u.line.Write(lanes[0])
		return
	}
	for i, n := 0, len(lanes[0]); i < n; {
		if whole := min(u.line.Unwrapped()/len(lanes), n-i); whole > 0 {
			cells := u.line.Advance(whole * len(lanes))
			for p, lane := range lanes {
				for j, x := range lane[i : i+whole] {
					cells[j*len(lanes)+p] = x
				}
			}
			i += whole
			continue
		}
		for _, lane := range lanes { // the ring wraps within this frame
			u.line.Push(lane[i])
		}
		i++
	}
}

func (u *delayFM) apply(_ *ugens.Block, _, lane int, x, wave, depth []float64) {
	ring, next := u.line.Ring()
	simd.Warp(x, ring, wave, depth, u.longest, next-(len(x)+dfmOffset)*u.lanes+lane, u.lanes)
}
