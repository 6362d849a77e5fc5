package osc

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "fog", Family: "granular",
		Doc: "Plays an even stream of grains from the sound in a table. Like the bursts of fof, each rises, dies away exponentially and is faded out.",
		Params: `
			ares: the sum of the grains
			xamp: the amplitude of a grain at the end of its rise
			xdens: grains a second
			xtrans: the speed within a grain, in points of the table a sample; a negative one reads backwards
			aspd: where a grain starts in the table, from 0 to 1
			koct: each whole number silences every other grain of those left, and a fraction fades them
			kband: the bandwidth in Hz: a grain dies away as exp(-pi kband t)
			kris, kdur, kdec: the rise, the whole length and the fade of a grain, in seconds
			iolaps: the most grains at once, at least xdens times kdur
			ifna: the table with the sound
			ifnb: a rising table that shapes the rise and the fade
			itotdur: the time in seconds by which every grain must have ended
			iphs: the phase at which the grain clock starts, from 0 to 1
			itmode: unless 0, sounding grains follow xtrans
			iskip: unless 0, the grains of the last note go on`,
		Example: "isound ftgen 0, 0, 32768, 1, \"example.wav\", 0, 0, 0\nirise ftgen 0, 0, 1024, 19, .5, .5, 270, .5\n" +
			"out fog(0.4, 60, 1.25, phasor:a(0.6), 0, 5, 0.01, 0.04, 0.01, 10, isound, irise, 1)",
		Resumes: "iskip",
		Forms: []builtin.Form{{
			Signature: "ares <- xamp, xdens, xtrans, aspd, koct, kband, kris, kdur, kdec, iolaps, ifna, ifnb, itotdur, iphs=0, itmode=0, iskip=0",
			New:       ugens.New[fog],
		}},
	})
}

const fogPlace = 3 // the one argument that fof lacks

// fog is a fof whose bursts start at a place in their table, and whose formant is a speed.
type fog struct {
	fof
	args  []wire.Arg
	block ugens.Block // the call as fof would get it
	place float64     // aspd in the sample before
}

func (f *fog) fofArgs(args []wire.Arg) []wire.Arg {
	f.args = append(append(f.args[:0], args[:fogPlace]...), args[fogPlace+1:]...)
	return f.args
}

func (f *fog) Init(c *ugens.Init) error {
	asFof := *c
	builtin.Setup(&asFof).Args = f.fofArgs(builtin.Setup(c).Args)
	if asFof.Float(fofSkip) == 0 {
		f.place = 0
	}
	return f.fof.Init(&asFof)
}

func (f *fog) Process(call *ugens.Block) {
	places, b := call.In(fogPlace), &f.block
	*b = *call
	builtin.Wires(b).Args = f.fofArgs(builtin.Wires(call).Args)
	out, hzPerSpeed := b.Out(0), f.sr/float64(f.wave.Len())
	var formant []float64
	if f.follows {
		formant = b.Temp(3)
		simd.MulConst(formant, b.In(fofFormant), hzPerSpeed)
	}
	clear(out)
	f.retire(f.now)
	for i := range f.bursts {
		f.add(b, out, &f.bursts[i], 0, formant)
	}
	for i, density := range b.In(fofFundamental) {
		if f.fundamental&cycle != 0 {
			f.fundamental &= cycle - 1
			if next, ok := f.newGrain(b, i, hzPerSpeed); ok {
				if f.retire(f.now + i); len(f.bursts) == f.overlaps {
					b.Fail("more than iolaps = %d grains overlap; raise iolaps above xdens * kdur", f.overlaps)
					return
				}
				f.add(b, out, &next, i, formant)
				f.bursts = append(f.bursts, next)
			}
		}
		f.fundamental, f.place = f.fundamental+whole(density*f.scale), places[i]
	}
	f.now += len(out)
}

func (f *fog) newGrain(b *ugens.Block, i int, hzPerSpeed float64) (g burst, sounds bool) {
	if g, sounds = f.newBurst(b, i, 0); !sounds {
		return g, false
	}
	speed, passed := b.At(fofFormant, i), 0.0 // the whole points that have gone by since the grain was due
	if step := b.At(fofFundamental, i) * f.scale; step != 0 {
		passed = math.Trunc(float64(f.fundamental) / step * speed)
	}
	g.step = whole(speed * hzPerSpeed * f.scale)
	g.phase = whole(scan.Fraction(f.place)*cycle) & (cycle - 1)
	if g.riseStep > 0 {
		g.rise = max(0, whole(passed/speed*float64(g.riseStep)))
		g.riseLength = (cycle - g.rise + g.riseStep - 1) / g.riseStep
	}
	return g, true
}
