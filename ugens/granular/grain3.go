package granular

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/minimal"
)

func init() {
	const (
		params = `
			ares: the sum of the grains, each at the level of its tables
			kcps: how many times a second a grain reads through its table
			kfmd: the most by which chance moves that frequency either way, in Hz
			kgdur: the length of a grain in seconds, which also changes those that sound
			kfn: the table that grains read; while a control signal names none, the grains pause in silence
			iwfn: a table with their envelope
			iseed: the seed, from 1 to 2147483646; 0 takes it from the clock
			irpow, kfrpow: bends the chances of the frequency: above 1 toward kcps, below -1 away from it; 0 leaves them even`
		modes = "\nimode: the sum of 1 to keep the state, 2 to let sounding grains follow the frequency, " +
			"4 to read kfn without interpolation, 8 to read iwfn with it"
	)
	builtin.Declare(builtin.Opcode{
		Name: "grain2", Family: family,
		Doc:     "Plays a fixed number of evenly overlapping grains of a table, each from a random phase and at a frequency of its own.",
		Params:  params + "\niovrlp: the number of grains at once, from 1 to 65536" + modes,
		Example: hannTable + "out 0.1 * grain2:a(440, 30, 0.05, 8, -1, iwindow, 0, 1)",
		Resumes: "imode",
		Forms:   []builtin.Form{{Signature: "ares <- kcps, kfmd, kgdur, iovrlp, kfn, iwfn, irpow=0, iseed=0, imode=0", New: ugens.New[grain2]}},
	}, builtin.Opcode{
		Name: "grain3", Family: family,
		Doc: "Plays kdens grains of a table a second, each from a phase and at a frequency that chance may move.",
		Params: params + `
			kphs: where a grain starts in its table, from 0 to 1; as it moves it adds to the frequency
			kpmd: the most by which chance moves that place either way
			kdens: grains a second, up to sr
			imaxovr: the most grains at once, at least kdens times kgdur
			kprpow: bends the chances of the place, as kfrpow does those of the frequency` + modes +
			", 16 to leave out grains that would have begun before the note, 32 to start envelopes on whole samples, " +
			"and 64 to start grains in phase with an oscillator at kcps",
		Example: hannTable + "out 0.15 * grain3:a(440, 0, 20, 0.2, 0.05, 90, 10, -1, iwindow, 0, 0, 1)",
		Resumes: "imode",
		Forms: []builtin.Form{{
			Signature: "ares <- kcps, kphs, kfmd, kpmd, kgdur, kdens, imaxovr, kfn, iwfn, kfrpow, kprpow, iseed=0, imode=0", New: ugens.New[grain3],
		}},
	})
}

// The bits of imode.
const (
	keepsState = 1 << iota
	followsFrequency
	coarseWave
	fineWindow
	noEarlyGrains
	wholeSamples
	inPhase
)

const (
	cloudBits = 31 // the precision of a phase
	fullTurn  = 1 << 32
)

// cloud is what grain2 and grain3 share. All windows move at one speed, so the oldest grain ends first.
type cloud struct {
	source tableChoice
	window *ugens.Table
	random minimal.State
	mode   int
	tuned  simd.Phase
	sr     float64
	grains []cloudGrain // those from oldest on still sound
	oldest int

	// These hold for a run of samples.
	wave                 *ugens.Table
	hz, spread, windowHz float64
	windowStep           uint32
	sound, shape         simd.Cursor // in the wave and the window
}

type cloudGrain struct {
	wave, window  uint32 // phases
	hz, deviation float64
	end           int // the sample after its last, or any beyond the run
}

// init takes the wave from argument tables and the window from the next, and likewise the seed and the mode.
// It reports whether the cloud starts anew.
func (v *cloud) init(c *ugens.Init, tables, seed int) (fresh bool, err error) {
	if v.source.init(c, tables); builtin.Setup(c).Kind(tables) == wire.I {
		if _, err = c.Table(c.Float(tables)); err != nil {
			return false, err
		}
	}
	v.window, err = c.Table(c.Float(tables + 1))
	v.mode, v.sr = int(within(c.Float(seed+1)+0.5, 0, math.MaxInt32)), c.SR
	if v.mode&keepsState != 0 && v.random != 0 {
		return false, err
	}
	v.random, v.grains, v.oldest = minimal.Seeded(c, c.Float(seed)), v.grains[:0], 0
	v.tuned.Tune(c.SR, cloudBits, false)
	return true, err
}

func overlaps(name string, count float64) (int, error) {
	if !(count >= 0.5 && count <= maxOverlaps) {
		return 0, fmt.Errorf("%s is %g, but must be from 1 to %d", name, count, maxOverlaps)
	}
	return int(count + 0.5), nil
}

// tune sets up the run that starts at sample n, and reports false if the note has failed.
func (v *cloud) tune(b *ugens.Block, n int, hz, spread, seconds float64) bool {
	if !(seconds*v.sr > 1) {
		b.Fail("kgdur is %g seconds, but a grain must be longer than one sample", seconds)
		return false
	}
	v.wave, v.hz, v.spread, v.windowHz = v.source.present(b, n), hz, spread, 1/seconds
	if v.windowStep = v.tuned.Step(v.windowHz); v.wave != nil {
		v.sound, v.shape = cursorAt(v.wave, 0, 0, v.mode&coarseWave != 0), cursorAt(v.window, 0, v.windowStep, v.mode&fineWindow == 0)
	}
	return true
}

func (v *cloud) newGrain(wave, window uint32, power float64) cloudGrain {
	deviation := v.random.Skewed(power)
	return cloudGrain{wave: wave, window: window, deviation: deviation, hz: v.hz + float64(deviation*v.spread)}
}

// resume plays the grains that were there before the run.
func (v *cloud) resume(b *ugens.Block, lo, hi int) {
	out := b.Out(0)
	for i := v.oldest; i < len(v.grains); i++ {
		v.play(out, &v.grains[i], lo, hi)
	}
}

// start plays a new grain for the rest of the run.
func (v *cloud) start(b *ugens.Block, g cloudGrain, lo, hi int) {
	if v.oldest > len(v.grains)/2 {
		v.grains, v.oldest = slices.Delete(v.grains, 0, v.oldest), 0
	}
	v.play(b.Out(0), &g, lo, hi)
	v.grains = append(v.grains, g)
}

func (v *cloud) play(out []float64, g *cloudGrain, lo, hi int) {
	if g.end = math.MaxInt32; uint64(g.window)+uint64(hi-lo)*uint64(v.windowStep) >= fullTurn {
		g.end = lo + int(min(^g.window/v.windowStep, 1<<30)) + 1
	}
	if v.mode&followsFrequency != 0 {
		g.hz = v.hz + float64(g.deviation*v.spread)
	}
	if hi = min(hi, g.end); lo == hi {
		return
	}
	step, n := v.tuned.Step(g.hz), uint32(hi-lo)
	v.sound.At, v.sound.Step, v.shape.At = uint64(g.wave)<<32, uint64(step)<<32, uint64(g.window)<<32
	g.wave, g.window = g.wave+n*step, g.window+n*v.windowStep
	simd.AddGrain(out[lo:hi], &v.sound, &v.shape, 1)
}

// grain2 puts a new grain in the place of each that ends.
type grain2 struct {
	cloud
	count int
	power float64
}

func (g *grain2) Init(c *ugens.Init) error {
	fresh, err := g.init(c, 4, 7)
	if g.power = c.Float(6); fresh && err == nil {
		g.count, err = overlaps("iovrlp", c.Float(3))
	}
	return err
}

func (g *grain2) Process(b *ugens.Block) {
	clear(b.Out(0))
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		if hi = b.Steady(lo, 0, 1, 2, 4); !g.tune(b, lo, b.At(0, lo), b.At(1, lo), b.At(2, lo)) {
			return
		}
		if g.wave == nil {
			continue
		}
		for len(g.grains) < g.count {
			age := uint64(g.count-1-len(g.grains)) * fullTurn / uint64(g.count)
			grain := g.newGrain(g.random.Next()<<1, uint32(age), g.power)
			grain.wave += g.turns(float64(age) / fullTurn / g.windowHz * grain.hz)
			g.grains = append(g.grains, grain)
		}
		for g.resume(b, lo, hi); g.grains[g.oldest].end <= hi; {
			ended := g.grains[g.oldest]
			g.oldest++
			g.start(b, g.newGrain(g.random.Next()<<1, ended.window, g.power), ended.end, hi)
		}
	}
}

// The arguments of grain3.
const (
	g3Hz = iota
	g3Phase
	g3HzSpread
	g3PhaseSpread
	g3Seconds
	g3Density
	g3Most
	g3Wave
	_
	g3HzPower
	g3PhasePower
	g3Seed
)

// grain3 starts a grain whenever its clock completes a turn.
type grain3 struct {
	cloud
	most, ksmps int
	clock       uint64
	origin      uint32  // the phase at which a grain would start now, without chance
	lastPhase   float64 // kphs in the period before
	begun       bool
}

func (g *grain3) Init(c *ugens.Init) error {
	fresh, err := g.init(c, g3Wave, g3Seed)
	if g.ksmps = c.Ksmps; fresh && err == nil {
		g.begun, g.clock = false, fullTurn
		g.most, err = overlaps("imaxovr", min(c.Float(g3Most), maxOverlaps))
	}
	return err
}

// turns returns a number of cycles as a phase.
func (v *cloud) turns(cycles float64) uint32 { return v.tuned.Step(inLoop(cycles, 1) * v.sr) }

func (g *grain3) Process(b *ugens.Block) {
	clear(b.Out(0))
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, g3Hz, g3Phase, g3HzSpread, g3Seconds, g3Density, g3Wave)
		phase, drift := b.At(g3Phase, lo), 0.0
		if g.begun && phase != g.lastPhase { // the change is spread over one period
			hi, drift = min(hi, lo+g.ksmps), float64((phase-g.lastPhase)*(g.sr/float64(g.ksmps)))
		}
		g.lastPhase = phase
		if !g.tune(b, lo, b.At(g3Hz, lo)+drift, b.At(g3HzSpread, lo), b.At(g3Seconds, lo)) {
			return
		}
		if g.wave == nil {
			continue
		}
		if g.mode&inPhase != 0 {
			drift = g.hz
		}
		density := within(b.At(g3Density, lo), 0, g.sr)
		if !g.begun {
			g.begin(b, phase, density)
		}
		if g.resume(b, lo, hi); !g.spawn(b, lo, hi, uint64(density/g.sr*(fullTurn/2)+0.5)<<1, g.tuned.Step(drift)) {
			return
		}
	}
}

// begin makes the grains that would sound if the note had always played.
func (g *grain3) begin(b *ugens.Block, phase, density float64) {
	if g.begun, g.origin = true, g.turns(phase); g.mode&noEarlyGrains != 0 {
		return
	}
	for k := math.Ceil(min(density/g.windowHz, float64(g.most+1))) - 1; k > 0; k-- {
		seconds := k / density
		grain := g.drawGrain(b, 0, g.turns(seconds*g.windowHz))
		if g.mode&inPhase == 0 {
			grain.wave += g.turns(seconds * grain.hz)
		}
		g.grains = append(g.grains, grain)
	}
}

func (g *grain3) drawGrain(b *ugens.Block, n int, window uint32) cloudGrain {
	wave := g.origin + g.turns(g.random.Skewed(b.At(g3PhasePower, n))*b.At(g3PhaseSpread, n))
	return g.newGrain(wave, window, b.At(g3HzPower, n))
}

// spawn starts the grains of a run, in which the clock and the origin move by the given steps.
func (g *grain3) spawn(b *ugens.Block, lo, hi int, tick uint64, drift uint32) bool {
	for n := lo; ; {
		for g.oldest < len(g.grains) && g.grains[g.oldest].end <= n {
			g.oldest++
		}
		if n == hi {
			return true
		}
		if g.clock >= fullTurn {
			if len(g.grains)-g.oldest > g.most {
				b.Fail("more than imaxovr = %d grains overlap; raise imaxovr above kdens * kgdur", g.most)
				return false
			}
			var window uint32
			if g.clock -= fullTurn; g.mode&wholeSamples == 0 && g.clock < tick {
				window = uint32(g.clock * uint64(g.windowStep) / tick)
			}
			g.start(b, g.drawGrain(b, n, window), n, hi)
		}
		wait := uint64(hi - n)
		if tick > 0 {
			wait = min(wait, (fullTurn-g.clock+tick-1)/tick)
		}
		n, g.clock, g.origin = n+int(wait), g.clock+wait*tick, g.origin+uint32(wait)*drift
	}
}
