package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		args = "ibps, isubdiv, ibarlength, iphrasebars, inumrepeats, istutterspeed=1, istutterchance=0, ienvchoice=1"
		doc  = " sound as a break beat, after Collins: it takes an odd number of subdivisions, up to half a bar, " +
			"and repeats them a random number of times. Each phrase ends on a bar line."
		params = `
			ares, aleft, aright: the cut sound
			asource, asourceleft, asourceright: the sound to cut
			ibps: the tempo in beats a second
			isubdiv: the subdivisions in a bar, at least 1
			ibarlength: the beats in a bar
			iphrasebars: the most bars in a phrase, at least 1
			inumrepeats: the most times that a cut is repeated; 0 for never
			istutterspeed: the repeats of a stutter to a subdivision, at least 1
			istutterchance: the chance, from 0 to 1, that a cut within the last half bar of a phrase stutters to its end
			ienvchoice: 1 fades each cut in and out over 64 samples; 0 does not`
	)
	builtin.Declare(builtin.Opcode{
		Name: "bbcutm", Facts: builtin.Draws, Family: family, Doc: "Cuts up a mono" + doc, Params: params,
		Example: `out bbcutm(diskin2:a("example.wav", 1, 0, 1), 8, 8, 4, 1, 2, 4, 0.5)`,
		Forms:   []builtin.Form{{Signature: "ares <- asource, " + args, New: ugens.New[bbcut]}},
	}, builtin.Opcode{
		Name: "bbcuts", Facts: builtin.Draws, Family: family, Doc: "Cuts up a stereo" + doc, Params: params,
		Example: "a1, a2 diskin2 \"stereo.wav\", 1, 0, 1\naleft, aright bbcuts a1, a2, 8, 8, 4, 1, 2\nout 0.5 * (aleft + aright)",
		Forms:   []builtin.Form{{Signature: "aleft, aright <- asourceleft, asourceright, " + args, New: ugens.New[bbcut]}},
	})
}

const cutFade = 64 // samples

// bbcut passes a cut as it records it, and then plays the repeats from memory.
type bbcut struct {
	memory [][]float64
	random chance.Stream

	unit, stutterChance           float64 // unit is the whole frames of a subdivision
	bar, bars, repeats, stutterBy int
	fades                         bool

	left         int // subdivisions of the phrase after this cut and its repeats
	length, at   int // of the cut, in frames
	plays, heard int
}

func (u *bbcut) Init(c *ugens.Init) (err error) {
	channels := len(builtin.Setup(c).Results)
	arg := c.Floats(channels)
	count := func(i int, least float64) int { return int(within(arg[i]+0.5, least, 1<<14)) }
	*u = bbcut{
		random: builtin.HostOf(c).Random().Stream(chance.Lehmers), memory: make([][]float64, channels), stutterChance: arg[6], fades: arg[7] != 0,
		bar: count(1, 1), bars: count(3, 1), repeats: count(4, 0), stutterBy: count(5, 1),
	}
	if u.unit = math.Round(c.SR * arg[2] / arg[0] / float64(u.bar)); !(u.unit >= 1) {
		return fmt.Errorf("ibps is %g, isubdiv %g and ibarlength %g, which makes a subdivision shorter than a sample", arg[0], arg[1], arg[2])
	}
	for i := range u.memory {
		if u.memory[i], err = c.Alloc(u.unit*float64(u.bar+1), "the longest cut"); err != nil {
			return err
		}
	}
	return nil
}

// upTo draws a whole number from 0 to most. Both ends are half as likely as the others.
func (u *bbcut) upTo(most int) int { return int(float64(u.random.Float()*float64(most)) + 0.5) }

func (u *bbcut) nextCut() {
	if u.left == 0 {
		u.left = u.bar * (1 + u.upTo(u.bars-1))
	}
	u.heard = 0
	if u.random.Float() < u.stutterChance && u.left < u.bar/2 {
		u.length, u.plays, u.left = max(int(u.unit/float64(u.stutterBy)+0.5), 1), u.left*u.stutterBy, 0
		return
	}
	units := 1 + 2*u.upTo(max(u.bar/2-1, 0)/2)
	for units > u.left {
		units -= 2
	}
	if u.plays = 1 + u.upTo(u.repeats); u.plays*units > u.left {
		if u.plays = u.left / units; u.plays == 1 { // with no room for a repeat, it plays to the end of the phrase
			units = u.left
		}
	}
	u.length, u.left = int(u.unit)*units, u.left-units*u.plays
}

func (u *bbcut) Process(b *ugens.Block) {
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		if u.heard == u.plays {
			u.nextCut()
		}
		hi = min(b.N(), lo+u.length-u.at)
		for channel, memory := range u.memory {
			if u.heard == 0 {
				copy(memory[u.at:], b.In(channel)[lo:hi])
			}
			out := b.Out(channel)[lo:hi]
			if copy(out, memory[u.at:]); u.fades {
				u.fade(out)
			}
		}
		if u.at += hi - lo; u.at == u.length {
			u.at, u.heard = 0, u.heard+1
		}
	}
}

// fade shapes both ends of the cut by (e^x - 1) / (e - 1).
func (u *bbcut) fade(out []float64) {
	size := min(cutFade, u.length/4)
	gain := func(k int) float64 { return (simd.ExpOf(float64(k)/float64(size)) - 1) / (math.E - 1) }
	for k := u.at; k < min(size, u.at+len(out)); k++ {
		out[k-u.at] *= gain(k)
	}
	for k := max(u.at, u.length-size); k < u.at+len(out); k++ {
		out[k-u.at] *= gain(u.length - 1 - k)
	}
}
