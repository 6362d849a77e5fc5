package osc

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

const fofParams = `
	ares: the sum of the bursts
	xamp: the peak of a burst, in any unit
	xfund: the bursts a second
	xform: the frequency within a burst, in Hz
	koct: how many octaves the pitch drops as alternate bursts fade out; from 0
	kband: the bandwidth of the formant in Hz, which sets the damping
	kris: the seconds in which a burst rises
	kdur: the length of a burst, in seconds
	kdec: the seconds in which a burst fades at its end
	iolaps: the most bursts at a time; at least xfund times kdur
	ifna: a table with one cycle of the burst's wave
	ifnb: a table with the shape of the rise, which is reversed for the fade
	itotdur: the seconds after which no burst may sound; usually p3
	iphs: the starting phase of the fundamental, in cycles
	ifmode: unless 0, a burst follows xform as it changes
	kphs: the phase in ifna at which a burst starts, in cycles
	kgliss: the octaves by which a burst glides
	iskip: unless 0, the bursts of the note before go on`

func init() {
	const shared = "ares <- xamp, xfund, xform, koct, kband, kris, kdur, kdec, iolaps, ifna, ifnb, itotdur, "
	const tables = "isine ftgen 0, 0, 4096, 10, 1\nirise ftgen 0, 0, 1024, 19, .5, .5, 270, .5\n"
	builtin.Declare(builtin.Opcode{
		Name: "fof", Family: family,
		Doc:     "One formant of a voice, made of a damped burst for each cycle of the fundamental.",
		Params:  fofParams,
		Resumes: "iskip",
		Example: tables + "out fof(.4, 110, 650, line:k(0, 1, 1), 80, .003, .02, .007, 20, isine, irise, 1)",
		Forms:   []builtin.Form{{Signature: shared + "iphs=0, ifmode=0, iskip=0", New: ugens.New[fof]}},
	}, builtin.Opcode{
		Name: "fof2", Family: family,
		Doc:     "A formant or a cloud of grains: damped bursts that start at a chosen phase of their table, and glide.",
		Params:  fofParams,
		Resumes: "iskip",
		Example: tables + "out fof2(.4, 50, 650, 0, 40, .003, .02, .007, 20, isine, irise, 1, line:k(0, 1, 1), .5)",
		Forms:   []builtin.Form{{Signature: shared + "kphs, kgliss, iskip=0", New: func() ugens.Unit { return &fof{glides: true} }}},
	})
}

// The arguments of fof and fof2.
const (
	fofAmp = iota
	fofFundamental
	fofFormant
	fofOctave
	fofBand
	fofRise
	fofDuration
	fofDecay
	fofOverlaps
	fofWave
	fofShape
	fofTotal
	fofPhase
	fofMode // fof2 has the glissando here
	fofSkip
)

// burst is a damped wave with a shaped rise and decay. Its phases count cycle to a table.
type burst struct {
	start, length         int // in samples; start counts from the unit's
	phase, step           int
	glide                 float64 // what the step gains with each sample
	rise, riseStep        int
	decayStep             int
	riseLength, decayFrom int        // the ages at which the rise ends and the decay starts
	levels                [4]float64 // of the next samples
	fall                  float64    // what four samples leave of a level
}

type fof struct {
	wave, shape *ugens.Table
	bursts      []burst // in order of birth, which is the order they are added in
	overlaps    int
	sr, scale   float64 // scale is the step for 1 Hz
	now, total  int     // in samples
	fundamental int     // a phase; the bit above it calls for a burst
	count       int     // bursts so far, with those that octaviation has silenced

	glides, follows, endless bool
}

func (f *fof) Init(c *ugens.Init) (err error) {
	if f.wave, err = c.Table(c.Float(fofWave)); err != nil {
		return err
	}
	if f.shape, err = c.Table(c.Float(fofShape)); err != nil {
		return err
	}
	f.sr, f.scale = c.SR, cycle/c.SR
	f.follows, f.endless = !f.glides && c.Float(fofMode) != 0, c.Float(fofSkip) != 0
	if !f.endless || f.bursts == nil {
		if f.overlaps = whole(c.Float(fofOverlaps)); f.overlaps < 1 {
			return fmt.Errorf("iolaps must be at least 1, not %g", c.Float(fofOverlaps))
		}
		f.bursts = make([]burst, 0, min(f.overlaps, 64))
		f.now, f.count, f.fundamental = 0, 0, cycle
		if start := c.Float(fofPhase); start != 0 {
			f.fundamental = whole(start*cycle) & (cycle - 1)
		}
	}
	f.total = f.now + whole(min(c.Float(fofTotal)*c.SR, math.MaxInt32))
	return nil
}

func (f *fof) Process(b *ugens.Block) {
	out := b.Out(0)
	var formant []float64
	if f.follows {
		formant = b.In(fofFormant)
	}
	clear(out)
	f.retire(f.now)
	for i := range f.bursts {
		f.add(b, out, &f.bursts[i], 0, formant)
	}
	phase, fundamental := f.fundamental, scan.Signal(b, fofFundamental)
	steady := len(fundamental) == 1 || builtin.Wires(b).Args[fofFundamental].Type.Kind == wire.K && builtin.Wires(b).Clock.Ksmps >= 8
	for i := 0; i < len(out); {
		if phase&cycle != 0 {
			phase &= cycle - 1
			if next, ok := f.newBurst(b, i, phase); ok {
				f.retire(f.now + i)
				if len(f.bursts) == f.overlaps {
					b.Fail("more than iolaps = %d bursts overlap; raise iolaps above xfund * kdur", f.overlaps)
					return
				}
				f.add(b, out, &next, i, formant)
				f.bursts = append(f.bursts, next)
			}
		}
		n, step := 1, whole(fundamental[min(i, len(fundamental)-1)]*f.scale)
		if steady && step > 0 && phase >= 0 && phase < cycle { // straight to the next burst or change
			if n = b.Steady(i, fofFundamental) - i; phase+n*step > cycle {
				n = (cycle - phase + step - 1) / step
			}
		}
		phase, i = phase+n*step, i+n
	}
	f.fundamental = phase
	f.now += len(out)
}

// retire drops the bursts that are over at a time.
func (f *fof) retire(time int) {
	f.bursts = slices.DeleteFunc(f.bursts, func(g burst) bool { return g.start+g.length <= time })
}

// newBurst sets up the burst of sample i, which is late by a phase of the fundamental.
func (f *fof) newBurst(b *ugens.Block, i, late int) (g burst, sounds bool) {
	g.start, g.length = f.now+i, whole(b.At(fofDuration, i)*f.sr)
	if g.length <= 0 || !f.endless && g.length > f.total-g.start {
		return g, false
	}
	level := f.octaviate(b.At(fofOctave, i))
	if level == 0 {
		return g, false
	}
	formant := b.At(fofFormant, i)
	if fundamental := b.At(fofFundamental, i); fundamental != 0 {
		g.phase = whole(float64(late)*formant/fundamental) & (cycle - 1)
	}
	g.step = whole(formant * f.scale)
	damping := simd.ExpOf(b.At(fofBand, i) * (-math.Pi / f.sr))
	if rise := b.At(fofRise, i); rise >= 1/f.sr && formant != 0 {
		elapsed := g.phase
		if formant < 0 && g.phase != 0 {
			elapsed = cycle - g.phase
		}
		g.rise, g.riseStep = max(0, whole(float64(elapsed)/math.Abs(formant)/rise)), max(1, whole(f.scale/rise))
		g.riseLength = (cycle - g.rise + g.riseStep - 1) / g.riseStep
		// The level is xamp at the end of the rise.
		level /= power(damping, cycle/g.riseStep)
	}
	level *= b.At(fofAmp, i)
	for k := range g.levels {
		g.levels[k], level = level, level*damping
	}
	g.fall = damping * damping * (damping * damping)
	g.decayFrom = g.length
	if decay := b.At(fofDecay, i); whole(decay*f.sr) > 0 {
		g.decayFrom, g.decayStep = g.length-whole(decay*f.sr), whole(f.scale/decay)
	}
	if f.glides {
		g.phase += whole(b.At(fofPhase, i) * cycle)
		g.glide = float64(g.step) * (simd.Exp2Of(b.At(fofMode, i)) - 1) / float64(g.length)
	}
	return g, true
}

// octaviate returns the gain of the next burst. Each whole octave silences every other one of
// those left, and a fraction fades them.
func (f *fof) octaviate(octaves float64) float64 {
	if !(octaves > 0) {
		return 1
	}
	full, count := int(min(octaves, 62)), f.count
	f.count++
	switch {
	case count&(1<<full-1) != 0:
		return 0
	case count&(1<<full) != 0:
		return float64(1+full) - octaves
	}
	return 1
}

// add mixes a burst into out from sample from on. With formant, its frequency follows that signal.
func (f *fof) add(b *ugens.Block, out []float64, g *burst, from int, formant []float64) {
	age := f.now + from - g.start
	n := min(len(out)-from, g.length-age)
	if n <= 0 {
		return
	}
	levels, wave := b.Temp(0)[:n], b.Temp(1)[:n]
	g.fade(levels)
	if rising := min(n, g.riseLength-age); rising > 0 {
		f.shapeBy(levels[:rising], g.rise+age*g.riseStep, g.riseStep)
	}
	if first := max(0, g.decayFrom-age); first < n {
		f.shapeBy(levels[first:], cycle-1-(age+first-max(g.decayFrom, 0))*g.decayStep, -g.decayStep)
	}
	steps := b.Temp(2)[:n]
	switch {
	case formant != nil:
		simd.MulConst(steps, formant[from:], f.scale)
	case g.glide != 0:
		for i := range steps {
			steps[i] = float64(g.step) + float64(g.glide*float64(age+i))
		}
	default:
		steps = append(steps[:0], float64(g.step))
	}
	phase := rawPhase(g.phase)
	phase.Scan(wave, f.wave.Data, steps, levels, true)
	g.phase = int(phase.At >> (32 - scan.PhaseBits))
	simd.Add(out[from:from+n], out[from:], wave)
}

// fade writes the next levels.
func (g *burst) fade(dst []float64) {
	a, b, c, d, fall := g.levels[0], g.levels[1], g.levels[2], g.levels[3], g.fall
	for ; len(dst) >= 4; dst = dst[4:] {
		dst[0], dst[1], dst[2], dst[3] = a, b, c, d
		a, b, c, d = a*fall, b*fall, c*fall, d*fall
	}
	for i := range dst {
		dst[i], a, b, c, d = a, b, c, d, a*fall
	}
	g.levels = [...]float64{a, b, c, d}
}

// shapeBy multiplies levels by the points of the rise shape from a phase on.
func (f *fof) shapeBy(levels []float64, at, step int) {
	cursor := simd.Cursor{Table: f.shape.Data, At: uint64(at) << (64 - scan.PhaseBits), Step: uint64(step) << (64 - scan.PhaseBits), Coarse: true}
	cursor.Read(levels, levels)
}

// rawPhase returns a phase that takes steps, where others take frequencies.
func rawPhase(at int) simd.Phase {
	phase := simd.Phase{At: uint32(at) << (32 - scan.PhaseBits)}
	phase.Tune(cycle, scan.PhaseBits, true)
	return phase
}
