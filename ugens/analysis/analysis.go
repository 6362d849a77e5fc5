// Package analysis has the opcodes that play the files of Csound's analysis programs: partials and
// noise (ATS), frames of the phase vocoder (PVOC-EX), envelopes of harmonics and impulse responses.
//
// They read a file once a control period. Files are looked for as sound files are, and in SADIR.
package analysis

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const family = "analysis"

// The lines of Params that most opcodes share.
const common = `
	ares: the sound
	ktime: the place in the analysis, in seconds; outside it the first or the last frame holds
	kratio: a factor on the frequencies
	ifn: a table with one cycle of the wave
	igate: a table of gains, read at each amplitude over the greatest in the file; 0 for none`

// oscillator is one of a bank. Its phase counts 2^64 to a cycle.
type oscillator struct {
	phase uint64
	amp   float64
}

const quarterTurn = 1 << 62

func phaseStep(turns float64) uint64 {
	const rounder = 3 << 51 // added and subtracted, it rounds to a whole number
	turns = float64(turns)
	if turns -= turns + rounder - rounder; !(math.Abs(turns) <= 0.5) {
		return 0
	}
	return uint64(int64(turns*(1<<63))) << 1
}

// add adds the wave in cycle to out at a speed in turns a sample, as the amplitude glides to amp.
func (o *oscillator) add(out, cycle []float64, amp, speed float64) {
	phase, step := o.phase, phaseStep(speed)
	level, rise := o.amp, (amp-o.amp)/float64(len(out))
	o.phase, o.amp = phase+step*uint64(len(out)), amp
	if level != 0 || amp != 0 {
		simd.Chirp{Phase: phase, Step: step}.Add(out, cycle, level, rise)
	}
}

// hold is add at a steady amplitude.
func (o *oscillator) hold(out, cycle []float64, amp, speed float64) {
	o.amp = amp
	o.add(out, cycle, amp, speed)
}

// eachPeriod clears the first result, and calls play for each control period with its samples and its first sample's index.
func eachPeriod(b *ugens.Block, play func(out []float64, at int)) {
	out := b.Out(0)
	clear(out)
	for k := range b.Periods() {
		if lo, hi := b.Period(k); hi > lo {
			play(out[lo:hi], lo)
		}
	}
}

// selection is count items, from first on and step apart.
type selection struct{ count, first, step int }

func (s selection) item(i int) int { return s.first + i*s.step }

// selectionAt reads a selection from argument i on, of the items that a file has.
func selectionAt(c *ugens.Init, i, items int, what string) (selection, error) {
	count, first, step := math.Floor(c.Float(i)), math.Floor(c.Float(i+1)), math.Floor(c.Float(i+2))
	if !(count >= 0 && first >= 0 && step >= 1 && max(first, step-1) <= float64(items) && first+float64((count-1)*step) < float64(items)) {
		return selection{}, fmt.Errorf("the file has %d %s, so it cannot give %g from an offset of %g, %g apart", items, what, count, first, step)
	}
	return selection{int(count), int(first), int(step)}, nil
}

// gate scales an amplitude by a table that is read at its share of the greatest.
type gate struct {
	table    *ugens.Table // nil for none
	greatest float64
}

func (g *gate) init(c *ugens.Init, i int, greatest float64) (err error) {
	if *g = (gate{greatest: greatest}); c.Float(i) > 0 {
		g.table, err = c.Table(c.Float(i))
	}
	return err
}

func (g *gate) pass(amp float64) float64 {
	if g.table == nil || !(amp > 0 && g.greatest > 0) {
		return amp
	}
	return amp * g.table.Data[int(min(amp/g.greatest, 1)*float64(g.table.Len()))]
}

func lerp(a, b, along float64) float64 { return a + float64(along*(b-a)) }
