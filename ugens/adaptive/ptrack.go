package adaptive

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/fft"
	"github.com/fmrender/fmrender/internal/dsp/window"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ptrack", Family: analysisFamily,
		Doc: "Follows pitch and level by letting the peaks of a spectrum vote for a fundamental, every ihopsize frames. " +
			"It lags by one hop and hears nothing below about 1.2 sr / ihopsize. pitchtrack is right more often.",
		Params: `
			kcps: the pitch in Hz
			kamp: the level on Csound's scale, which moves by 0.77 for each decibel
			asig: the sound, with one pitch at a time
			ihopsize: the frames between analyses, a power of two from 64 to 4096; the window has twice as many
			ipeaks: the most peaks that vote, from 1 to 100`,
		Example: "kcps, kamp ptrack poscil:a(.3, 440) + poscil:a(.2, 660), 1024\nout poscil:a(ampdb(kamp) / 2, kcps)",
		Forms:   []builtin.Form{{Signature: "kcps, kamp <- asig, ihopsize, ipeaks=20", New: ugens.New[peakTrack]}},
	})
}

// The level is on Csound's scale, as measured: it moves by 0.77 for each decibel, and rises with the hop size.
const (
	levelGain    = 0.00419 // times the energy under the window
	levelPerLog  = 1 / 0.3
	levelFloor   = -92.3
	levelAtStart = -144
	pitchedAbove = -52.5
	hzAtStart    = 100
	lowestBin    = 2 // what lies below counts toward neither level nor pitch
	defaultPeaks = 20
	mostPeaks    = 100
)

// peakTrack analyses a Hann window of two hops. Its results hold between analyses, and the pitch
// also where none is found.
type peakTrack struct {
	transform            *fft.Real
	taper, frames, ready []float64
	re, im               []float64
	filled               int
	binHz                float64
	ballot               ballot
	hz, level            float64
}

func (u *peakTrack) Init(c *ugens.Init) error {
	hop, peaks := int(c.Float(1)), c.Float(2)
	if hop < 64 || hop > 4096 || hop&(hop-1) != 0 {
		return fmt.Errorf("the hop size must be a power of two from 64 to 4096, not %g", c.Float(1))
	}
	if peaks == 0 {
		peaks = defaultPeaks
	}
	if !(peaks >= 1 && peaks <= mostPeaks) {
		return fmt.Errorf("the number of peaks must be from 1 to %d, not %g", mostPeaks, peaks)
	}
	size := 2 * hop
	*u = peakTrack{
		taper:  window.Shape(window.Hann).Fill(make([]float64, size)),
		frames: make([]float64, size), ready: make([]float64, size), re: make([]float64, hop+1), im: make([]float64, hop+1),
		filled: hop, binHz: c.SR / float64(size), ballot: newBallot(int(peaks), hop), hz: hzAtStart, level: levelAtStart,
	}
	simd.DivConst(u.taper, u.taper, c.ZeroDBFS)
	return workspace.FFT(c, size, &u.transform)
}

// Process analyses a full window when the frame after it arrives.
func (u *peakTrack) Process(b *ugens.Block) {
	in, hz, level := b.In(0), b.Out(0), b.Out(1)
	written := 0
	for at := 0; at < len(in); {
		if u.filled == len(u.frames) {
			period := (builtin.Wires(b).Clock.Frames.Lo+at)/builtin.Wires(b).Clock.Ksmps - builtin.Wires(b).Clock.Periods.Lo
			simd.Fill(hz[written:period], u.hz)
			simd.Fill(level[written:period], u.level)
			written = period
			u.analyse()
		}
		n := copy(u.frames[u.filled:], in[at:])
		u.filled, at = u.filled+n, at+n
	}
	simd.Fill(hz[written:], u.hz)
	simd.Fill(level[written:], u.level)
}

func (u *peakTrack) analyse() {
	simd.Mul(u.ready, u.frames, u.taper)
	u.filled = copy(u.frames, u.frames[len(u.frames)/2:])
	u.transform.Forward(u.re, u.im, u.ready)
	power := u.re
	simd.Mul(power, u.re, u.re)
	simd.Mul(u.im, u.im, u.im)
	simd.Add(power, power, u.im)
	clear(u.im)
	total := simd.Distance(power[lowestBin:], u.im) // from zero, so their sum
	u.level = levelFloor
	if level := levelPerLog * math.Log(levelGain*total/float64(u.filled)); level > levelFloor {
		u.level = level
	}
	if u.level > pitchedAbove && !math.IsInf(total, 0) {
		if bin, found := u.ballot.fundamental(power, total); found {
			u.hz = bin * u.binHz
		}
	}
}
