// Package granular has the opcodes that cut sound into short pieces of time and lay them out anew:
// grains, wavecycles and pitch periods.
package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family = "granular"
	// hannTable and soundTable start an example with the tables iwindow and isound.
	hannTable  = "iwindow ftgen 0, 0, 1024, 20, 2\n"
	soundTable = "isound ftgen 0, 0, 0, 1, \"example.wav\", 0, 0, 0\n"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "grain", Facts: builtin.Draws, Family: family,
		Doc: "Plays xdens grains a second, each kgdur long, that read table igfn xpitch times a second under the envelope in iwfn. " +
			"Each grain gets up to kampoff more amplitude and up to kpitchoff more pitch, and starts at a random place unless igrnd is set.",
		Params: `
			ares: the sum of the grains
			xamp: the least amplitude of a grain
			xpitch: the least frequency at which a grain reads through its table, in Hz
			xdens: grains a second
			kampoff: the most that chance adds to the amplitude
			kpitchoff: the most that chance adds to the frequency, in Hz
			kgdur: the length of a grain in seconds, up to imgdur
			igfn: the table that grains read
			iwfn: a table with their envelope
			imgdur: the longest grain in seconds, above 0
			igrnd: 0 starts each grain at a random place in the table; anything else at its start`,
		Example: hannTable + "out grain:a(0.2, line:k(400, p3, 800), 60, 0, 0, 0.04, -1, iwindow, 0.1, 1)",
		Forms: []builtin.Form{{
			Signature: "ares <- xamp, xpitch, xdens, kampoff, kpitchoff, kgdur, igfn, iwfn, imgdur, igrnd=0", New: ugens.New[grain],
		}},
	})
}

func newRandom(c *ugens.Init) chance.Stream {
	return chance.NewStream(builtin.HostOf(c).Random().Fork())
}

// future is a ring that holds the output still to come, to which whole grains are added at once.
type future struct {
	ring []float64
	now  int
}

func (f *future) init(c *ugens.Init, frames float64) (err error) {
	f.now = 0
	f.ring, err = c.Alloc(math.Ceil(frames)+1, "the grains")
	return err
}

// ahead returns the n frames that begin delay frames from now, in the two parts that the ring makes of them.
func (f *future) ahead(delay, n int) [2][]float64 {
	first := f.ring[(f.now+delay)%len(f.ring):]
	first = first[:min(n, len(first))]
	return [2][]float64{first, f.ring[:n-len(first)]}
}

// send moves the next frames to out.
func (f *future) send(out []float64) {
	for len(out) > 0 {
		n := copy(out, f.ring[f.now:])
		clear(f.ring[f.now:][:n])
		if out, f.now = out[n:], f.now+n; f.now == len(f.ring) {
			f.now = 0
		}
	}
}

// A table is read with a phase of 28 bits, as in Csound.
const phaseBits = 28

type grain struct {
	wave, envelope *ugens.Table
	out            future
	random         chance.Stream
	scattered      bool
	sr, longest    float64
	due            float64 // a grain starts when this reaches 1
}

func (g *grain) Init(c *ugens.Init) (err error) {
	*g = grain{random: builtin.HostOf(c).Random().Stream(chance.Lehmers), scattered: c.Float(9) == 0, sr: c.SR, longest: c.Float(8), due: 1}
	if g.wave, err = c.Table(c.Float(6)); err != nil {
		return err
	}
	if g.envelope, err = c.Table(c.Float(7)); err != nil {
		return err
	}
	if !(g.longest > 0) {
		return fmt.Errorf("imgdur, the longest grain, is %g seconds, but must be more than 0", g.longest)
	}
	return g.out.init(c, g.longest*c.SR)
}

func (g *grain) Process(b *ugens.Block) {
	out, sent, due, period := b.Out(0), 0, g.due, 1/g.sr
	for n, density := range b.In(2) {
		if due >= 1 {
			g.out.send(out[sent:n])
			g.start(b, n)
			sent, due = n, 0
		}
		due += float64(density * period)
	}
	g.out.send(out[sent:])
	g.due = due
}

func (g *grain) start(b *ugens.Block, n int) {
	amp := b.At(0, n) + float64(g.random.Float()*b.At(3, n))
	var place uint32
	if g.random.Shared() { // Csound draws it here, needed or not
		place = g.random.Uint32()
	}
	pitch := b.At(1, n) + float64(g.random.Float()*b.At(4, n))
	length := min(b.At(5, n), g.longest) * g.sr
	if !(length >= 1) {
		return
	}
	var wave, envelope simd.Phase
	wave.Tune(g.sr, phaseBits, true)
	envelope.Tune(length, phaseBits, true)
	if size := g.wave.Len(); size&(size-1) != 0 { // Csound reads such a table, often a long sound, with a finer phase
		wave.Tune(g.sr, 32, false)
	}
	if g.scattered && g.random.Shared() {
		wave.At = place &^ (1<<(32-phaseBits) - 1)
	} else if g.scattered {
		wave.At = g.random.Uint32()
	}
	sound, window := cursorAt(g.wave, wave.At, wave.Step(pitch), true), cursorAt(g.envelope, 0, envelope.Step(1), true)
	for _, part := range g.out.ahead(0, int(length)) {
		simd.AddGrain(part, &sound, &window, amp)
	}
}

// cursorAt returns a cursor for a phase and its step.
func cursorAt(table *ugens.Table, phase, step uint32, coarse bool) simd.Cursor {
	return simd.Cursor{Table: table.Data, At: uint64(phase) << 32, Step: uint64(step) << 32, Coarse: coarse}
}
