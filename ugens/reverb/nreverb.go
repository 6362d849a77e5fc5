package reverb

import (
	"fmt"
	"math"
	"math/big"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

func init() {
	declare("nreverb", "A reverberator of six low-pass combs and five allpass loops; khdif, from 0 to 1, hastens the decay of "+
		"high frequencies. Tables can give other loops: their times (negative for samples), then their shares of ktime.", `
			ktime: the time in which the sound falls by 60 dB, in seconds; above 0
			khdif: how much faster high frequencies decay, from 0 to 1
			inumcombs, inumalpas: the number of combs and of allpass loops; 0 for the usual ones
			ifncombs, ifnalpas: tables of the loops' times in seconds, and then their shares of ktime`,
		ping+"out aping + nreverb(aping, 1.5, .3) / 4",
		builtin.Form{
			Signature: "ares <- asig, ktime, khdif, iskip=0, inumcombs=0, ifncombs=-1, inumalpas=0, ifnalpas=-1",
			New:       ugens.New[nreverb],
		}, "reverb2")
}

// The usual loops, in the layout of a table. They were tuned in samples at 25641 Hz.
var (
	usualCombs = []float64{
		1433.0 / 25641, 1601.0 / 25641, 1867.0 / 25641, 2053.0 / 25641, 2251.0 / 25641, 2399.0 / 25641,
		0.822, 0.802, 0.773, 0.753, 0.753, 0.753,
	}
	usualAllpasses = []float64{
		347.0 / 25641, 113.0 / 25641, 37.0 / 25641, 59.0 / 25641, 43.0 / 25641,
		0.7, 0.7, 0.7, 0.7, 0.7,
	}
)

// roomLoop is a comb or an allpass loop of a reverberator.
type roomLoop struct {
	line     delayline.Line
	exponent float64 // the logarithm of the gain for a decay of one second
	gain     float64
	low      float64 // the state of a comb's low-pass filter
}

// addDampedCombs adds the outputs of the combs to out. Each feeds back through
// low[n] = pass y[n] + pole low[n-1], and they run in pairs, to overlap the waits of that recursion.
func addDampedCombs(combs []roomLoop, out, in []float64, pass, pole float64) {
	var eight simd.DampedCombs
	for ; len(combs) >= len(eight.Cells); combs = combs[len(eight.Cells):] {
		for from, n := 0, 0; from < len(in); from += n {
			n = len(in) - from
			for k := range eight.Cells {
				n = min(n, combs[k].line.Unwrapped())
			}
			for k := range eight.Cells {
				eight.Cells[k], eight.Low[k], eight.Gain[k] = combs[k].line.Advance(n), combs[k].low, combs[k].gain
			}
			eight.Add(out[from:][:n], in[from:], pass, pole)
			for k, low := range eight.Low {
				combs[k].low = low
			}
		}
	}
	for ; len(combs) >= 2; combs = combs[2:] {
		p, q := &combs[0], &combs[1]
		lowP, lowQ, gainP, gainQ := p.low, q.low, p.gain, q.gain
		for from := 0; from < len(in); {
			cellsP := p.line.Advance(min(len(in)-from, q.line.Unwrapped()))
			cellsQ := q.line.Advance(len(cellsP))[:len(cellsP)]
			x, y := in[from:][:len(cellsP)], out[from:][:len(cellsP)]
			for i, fromP := range cellsP {
				fromQ := cellsQ[i]
				y[i] += fromP + fromQ
				lowP, lowQ = float64(pass*fromP)+float64(pole*lowP), float64(pass*fromQ)+float64(pole*lowQ)
				cellsP[i], cellsQ[i] = x[i]+float64(gainP*lowP), x[i]+float64(gainQ*lowQ)
			}
			from += len(cellsP)
		}
		p.low, q.low = lowP, lowQ
	}
	if len(combs) == 1 {
		p := &combs[0]
		for i, x := range in {
			y := p.line.Oldest()
			out[i] += y
			p.low = float64(pass*y) + float64(pole*p.low)
			p.line.Push(x + float64(p.gain*p.low))
		}
	}
}

type nreverb struct {
	combs, allpasses     []roomLoop
	decay, damping, pole float64
}

func (u *nreverb) Init(c *ugens.Init) (err error) {
	u.decay = math.NaN()
	if c.Float(3) != 0 && u.combs != nil {
		return nil
	}
	if u.combs, err = roomLoops(c, 4, usualCombs); err != nil {
		return err
	}
	u.allpasses, err = roomLoops(c, 6, usualAllpasses)
	return err
}

// roomLoops makes the loops that the arguments arg and arg+1 ask for: a count and a table.
func roomLoops(c *ugens.Init, arg int, plan []float64) ([]roomLoop, error) {
	if count := math.Floor(c.Float(arg)); count >= 1 {
		table, err := c.Table(c.Float(arg + 1))
		if err != nil {
			return nil, err
		}
		if float64(table.Len()) < 2*count {
			return nil, fmt.Errorf("table %d has %d points, but %g loops need a time and a gain each", table.Number, table.Len(), count)
		}
		plan = table.Data[:2*int(count)]
	}
	loops := make([]roomLoop, len(plan)/2)
	for i := range loops {
		samples := math.Floor(-plan[i])
		if plan[i] >= 0 {
			samples = oddPrimeFrom(math.Floor(plan[i] * c.SR))
		}
		line, err := reuse.Line(c, delayline.Line{}, max(samples, 1), false)
		if err != nil {
			return nil, err
		}
		loops[i] = roomLoop{line: line, exponent: -ln1000 * float64(line.Len()) / c.SR / plan[len(loops)+i]}
	}
	return loops, nil
}

// oddPrimeFrom returns the first odd prime from n on, or n itself if no line can be that long.
func oddPrimeFrom(n float64) float64 {
	if n > 1<<40 {
		return n
	}
	p := max(int64(n)|1, 3)
	for !big.NewInt(p).ProbablyPrime(0) {
		p += 2
	}
	return float64(p)
}

func (u *nreverb) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	clear(out)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		u.tune(b.At(1, lo), b.At(2, lo))
		addDampedCombs(u.combs, out[lo:hi], in[lo:hi], 1, u.pole)
		for i := range u.allpasses {
			circulate(simd.LoopAllpass, &u.allpasses[i].line, out[lo:hi], out[lo:hi], u.allpasses[i].gain)
		}
	}
}

// tune follows the arguments. As in Csound, any change empties the combs' filters, so the reverberator
// loses more while they move.
func (u *nreverb) tune(decay, damping float64) {
	if decay == u.decay && damping == u.damping {
		return
	}
	u.decay, u.damping, u.pole = decay, damping, min(max(damping, 0), 1)
	if decay <= 0 {
		decay = 0.001
	}
	for i := range u.combs {
		u.combs[i].gain, u.combs[i].low = simd.ExpOf(u.combs[i].exponent/decay)*(1-u.pole), 0
	}
	for i := range u.allpasses {
		u.allpasses[i].gain = simd.ExpOf(u.allpasses[i].exponent / decay)
	}
}
