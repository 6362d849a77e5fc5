package adaptive

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pitch", Family: analysisFamily,
		Doc: "Follows pitch by matching a comb of harmonics to a spectrum with a fixed number of bands in each octave. " +
			"Both results are 0 while the sound is too quiet. pitchtrack is right more often.",
		Params: `
			koct: the pitch in octaves, where 8.75 is 440 Hz
			kamp: the summed amplitude of the harmonics, where 32768 is full scale
			asig: the sound, with one pitch at a time
			iupdte: the seconds between analyses, above 0
			ilo: the lowest pitch to look for, in octaves, from 3
			ihi: the highest pitch to look for, in octaves
			idbthresh: the level at which tracking starts, in dB above a kamp of 1; it stops 6 dB lower
			ifrqs: the bands in each octave, up to 120; 0 for 12
			iconf: the analyses in a row that must agree on a leap of an octave; a smaller leap takes fewer; 0 for 10
			istrt: the pitch that the first leap starts from, in octaves; 0 for the middle of the range
			iocts: the octaves of the spectrum, counted up from ilo and extended to ihi, up to 12; 0 for 6
			iq: the periods under each band's window, from 2 to 1000; 0 for 10
			inptls: the harmonics in the comb, up to 16; 0 for 4
			irolloff: the weight of each harmonic over that of the one an octave below; 0 for 0.6
			iskip: if not 0, it goes on from its last note`,
		Example: "koct, kamp pitch poscil:a(.3, expon:k(400, p3, 500)), .01, 7, 10, 20\nout poscil:a(kamp / 32768, cpsoct(koct) * 1.5)",
		Resumes: "iskip",
		Forms: []builtin.Form{{
			Signature: "koct, kamp <- asig, iupdte, ilo, ihi, idbthresh, ifrqs=12, iconf=10, istrt=0, iocts=6, iq=10, inptls=4, irolloff=0.6, iskip=0",
			New:       ugens.New[combTrack],
		}},
	})
}

const (
	mostTeeth = 16
	zeroOctHz = 440 / 430.53896460990185 // 2^8.75 octaves below 440 Hz
)

// combTrack scores each band as a fundamental, by the weighted amplitudes at its harmonics.
type combTrack struct {
	spectrum       octaveBands
	lowest, perOct float64
	scores         []float64 // for each band in the range
	teeth          []tooth
	every, due     int     // frames between analyses, and until the next
	scale, start   float64 // of the amplitude, and its threshold
	confirmations  float64
	oct, amp       float64
	leap, agreed   float64 // where the pitch may be leaping to, and for how many analyses
}

type tooth struct {
	bands  int // above the fundamental
	weight float64
}

func (u *combTrack) Init(c *ugens.Init) error {
	if c.Float(12) != 0 && u.scores != nil {
		return nil
	}
	seconds, low, high := c.Float(1), c.Float(2), min(c.Float(3), math.Log2(0.45*c.SR/zeroOctHz))
	perOct, octaves, q := math.Ceil(positiveOr(c.Float(5), 12)), positiveOr(c.Float(8), 6), positiveOr(c.Float(9), 10)
	teeth, rolloff := positiveOr(c.Float(10), 4), positiveOr(c.Float(11), 0.6)
	switch {
	case !(seconds > 0 && seconds < 1e4):
		return fmt.Errorf("the time between analyses iupdte must be above 0 and below 10000 s, not %g", seconds)
	case !(low >= 3 && low < high):
		return fmt.Errorf("ilo and ihi must rise, from 3 octaves on and below sr/2, not from %g to %g", low, c.Float(3))
	case perOct > 120 || octaves > 12 || q < 2 || q > 1000 || teeth > mostTeeth:
		return fmt.Errorf("ifrqs can be at most 120, iocts 12 and inptls %d, and iq runs from 2 to 1000", mostTeeth)
	}
	*u = combTrack{
		lowest: low, perOct: perOct, every: max(int(math.Round(seconds*c.SR)), c.Ksmps),
		scale: 32768 / c.ZeroDBFS, start: math.Pow(10, c.Float(4)/20),
		confirmations: positiveOr(c.Float(6), 10), oct: positiveOr(c.Float(7), (low+high)/2),
	}
	u.due, u.scores = u.every, make([]float64, int((high-low)*perOct)+1)
	for n := 1.0; n <= max(teeth, 1); n++ {
		u.teeth = append(u.teeth, tooth{int(math.Round(math.Log2(n) * perOct)), math.Pow(rolloff, math.Log2(n))})
	}
	bands := max(min(int(octaves*perOct), len(u.scores)+u.teeth[len(u.teeth)-1].bands), len(u.scores))
	return u.spectrum.init(c, zeroOctHz*math.Exp2(low)/c.SR, perOct, bands, q)
}

func (u *combTrack) Process(b *ugens.Block) {
	in, oct, amp := b.In(0), b.Out(0), b.Out(1)
	for k := range oct {
		lo, hi := b.Period(k)
		u.spectrum.add(in[lo:hi])
		if u.due -= hi - lo; u.due <= 0 {
			u.due += u.every
			u.analyse()
		}
		if oct[k], amp[k] = u.oct, u.amp; u.amp == 0 {
			oct[k] = 0
		}
	}
}

func (u *combTrack) analyse() {
	levels, best, amp := u.spectrum.measure(), 0, 0.0
	for band := range u.scores {
		var score, sum float64
		for _, t := range u.teeth {
			if band+t.bands < len(levels) {
				score, sum = score+float64(t.weight*levels[band+t.bands]), sum+levels[band+t.bands]
			}
		}
		if u.scores[band] = score; score >= u.scores[best] {
			best, amp = band, sum*u.scale
		}
	}
	if !(amp >= u.start || u.amp > 0 && amp >= u.start/2) {
		u.amp, u.agreed = 0, 0
		return
	}
	place := float64(best)
	if best > 0 && best+1 < len(u.scores) { // the top of a parabola
		if left, right := u.scores[best-1], u.scores[best+1]; left+right < 2*u.scores[best] {
			place += (left - right) / (left + right - float64(2*u.scores[best])) / 2
		}
	}
	found := u.lowest + place/u.perOct
	if math.Abs(found-u.leap) > 0.1 {
		u.agreed = 0
	}
	if u.leap, u.agreed = found, u.agreed+1; u.agreed >= u.confirmations*min(math.Abs(found-u.oct), 1) {
		u.oct, u.amp = found, amp
	} else if u.amp > 0 {
		u.amp = amp
	}
}
