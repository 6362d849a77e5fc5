package workspace

import (
	"cmp"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/dsp/spectrum"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// MaxOrder bounds the order of an all-pole filter, whose analysis takes the square of it in time.
const MaxOrder = 4096

// Predictor fits an all-pole filter to frames of a sound.
type Predictor struct {
	Coefficients []float64
	RMS          float64 // of the windowed frame
	Error        float64 // the RMS of what is left unpredicted, over that

	window      *ugens.Table
	correlation Autocorrelation
	frame, ring []float64
	lags        []float64 // the autocorrelation, until Hz has searched it
	hz          float64
	oldest      int
	heard       float64 // samples since the last analysis
	sr          float64
}

// Init prepares for frames of size samples. window is a table, or 0 for none.
func (p *Predictor) Init(c *ugens.Init, size, order, window float64) (err error) {
	switch {
	case !(size >= 2 && size <= 1<<20):
		return fmt.Errorf("the frame has %g samples, but must have from 2 to %d", size, 1<<20)
	case !(order >= 1 && order < math.Floor(size) && order <= MaxOrder):
		return fmt.Errorf("the order is %g, but must be from 1 to %d, and below the size of the frame", order, MaxOrder)
	}
	if *p = (Predictor{sr: c.SR, heard: math.Inf(1)}); window != 0 {
		p.window, err = c.Table(window)
	}
	return cmp.Or(err, p.correlation.Init(c, int(size)), Zeros(c, int(size), &p.frame, &p.ring), Zeros(c, int(order), &p.Coefficients))
}

// Listen takes the samples of x up to the one that makes an analysis due, or all, and returns how
// many. An analysis is due with the first sample and then once a period.
func (p *Predictor) Listen(x []float64, period float64) (n int, due bool) {
	for ; n < len(x) && !due; n++ {
		p.ring[p.oldest] = x[n]
		if p.oldest++; p.oldest == len(p.ring) {
			p.oldest = 0
		}
		if p.heard++; !(p.heard < period) {
			p.heard, due = 0, true
		}
	}
	return n, due
}

// AnalyseLatest fits the samples that Listen took last.
func (p *Predictor) AnalyseLatest() {
	copy(p.frame[copy(p.frame, p.ring[p.oldest:]):], p.ring)
	p.analyse()
}

// AnalyseTable fits a frame of a table, which is moved inside it if need be.
func (p *Predictor) AnalyseTable(t *ugens.Table, offset float64) {
	start := 0
	if offset > 0 {
		start = int(min(offset, float64(max(t.Len()-len(p.frame), 0))))
	}
	clear(p.frame[copy(p.frame, t.Data[start:t.Len()]):])
	p.analyse()
}

func (p *Predictor) analyse() {
	if size := len(p.frame); p.window != nil {
		points := p.window.Len()
		if points > size { // Csound takes whole strides
			points -= points % size
		}
		if points == size {
			simd.Mul(p.frame, p.frame, p.window.Data)
		} else {
			stride, extra := points/size, points%size
			for n, at, rest := 0, 0, 0; n < size; n, at = n+1, at+stride { // at = n points / size
				p.frame[n] *= p.window.Data[at]
				if rest += extra; rest >= size {
					at, rest = at+1, rest-size
				}
			}
		}
	}
	r := p.correlation.Of(p.frame)
	p.RMS, p.Error = math.Sqrt(max(r[0], 0)/float64(len(r))), math.Sqrt(prediction.Levinson(p.Coefficients, r))
	p.lags = r
}

// Hz returns the pitch of the last frame: -sr where there is none, as in Csound.
func (p *Predictor) Hz() float64 {
	r := p.lags
	if r == nil {
		return p.hz
	}
	if r[0] > 0 { // Csound looks for the peak after it has scaled the lags that the filter needs, which sways the pitch
		simd.DivConst(r[:len(p.Coefficients)+1], r, r[0])
	}
	const run = 64
	lag, highest := -1.0, 0.0
	for start := 0; start+2 < len(r); start += run {
		near := r[start:min(start+run+2, len(r))]
		// A summit stands above its point by at most an eighth of the fall to a neighbour.
		if peak, _ := simd.Peak(near); float64(1.13*simd.Greatest(near))+float64(0.13*peak) < highest {
			continue
		}
		for i := 1; i+1 < len(near); i++ {
			if near[i] > near[i-1] && near[i] >= near[i+1] {
				if offset, height := spectrum.Summit(near[i-1], near[i], near[i+1]); height > highest {
					lag, highest = float64(start+i)+offset, height
				}
			}
		}
	}
	p.lags, p.hz = nil, p.sr/lag
	return p.hz
}

// Gain returns the level of a white excitation that gives the filter the level of the frame.
func (p *Predictor) Gain() float64 { return p.RMS * p.Error }
