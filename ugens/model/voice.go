package model

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/chance"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/voicing"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "voice", Family: family, Facts: builtin.Draws,
		Doc: "A sung vowel: a wave whose pitch wavers at random passes four resonances. As in Csound, all four lie at the " +
			"first formant, and the level differs greatly between phonemes and is far greater for a first pitch near 1500 Hz.",
		Params: vibratoParams + `
			ares: the voice
			kfreq: the pitch in Hz
			kamp: the level, as a fraction of 0dbfs; until kphoneme or kform changes, its first value multiplies it again
			kphoneme: from 0 to 15: eee, ihh, ehh, aaa, ahh, aww, ohh, uhh, uuu, ooo, rrr, lll, mmm, nnn, nng, ngg; it wraps round
			kform: the factor on the formant's frequency, from about 0.4 to 1.2
			kvamp: the depth of the vibrato, as a fraction of the pitch
			ifn: a table with one cycle of the glottal wave`,
		Example: "iwave ftgen 0, 0, 1024, 11, 20\nout voice(.5, 150, 3, 1, 6, .02, iwave, -1)",
		Forms:   form("ares <- kamp, kfreq, kphoneme, kform, kvibf, kvamp, ifn, ivfn", ugens.New[singer]),
	})
}

// vowels holds the radii of the four resonances, and their gain together in dB.
var vowels = [...]struct {
	radii [4]float64
	gain  float64
}{
	{[4]float64{0.996, 0.979, 0.945, 0.44}, -45}, // eee
	{[4]float64{0.987, 0.93, 0.89, 0.4}, -50},    // ihh
	{[4]float64{0.977, 0.875, 0.81, 0.4}, -23},   // ehh
	{[4]float64{0.95, 0.88, 0.83, 0.6}, -36},     // aaa
	{[4]float64{0.97, 0.95, 0.8, 0.78}, -77},     // ahh
	{[4]float64{0.95, 0.91, 0.91, 0.9}, -40},     // aww
	{[4]float64{0.95, 0.91, 0.91, 0.9}, -40},     // ohh
	{[4]float64{0.965, 0.93, 0.93, 0.9}, -45},    // uhh
	{[4]float64{0.976, 0.96, 0.96, 0.95}, -34},   // uuu
	{[4]float64{0.986, 0.96, 0.95, 0.94}, -90},   // ooo
	{[4]float64{0.98, 0.959, 0.95, 0.78}, -82},   // rrr
	{[4]float64{0.99, 0.64, 0.2, 0.1}, -55},      // lll
	{[4]float64{0.987, 0.97, 0.94, 0.94}, -83},   // mmm
	{[4]float64{0.98, 0.98, 0.94, 0.8}, -67},     // nnn
	{[4]float64{0.98, 0.98, 0.94, 0.8}, -67},     // nng
	{[4]float64{0.98, 0.98, 0.94, 0.8}, -67},     // ngg
}

// wavering is a slow random factor on a pitch: a new value every so many samples, smoothed.
type wavering struct {
	random       *chance.Lehmer
	left         int
	held, smooth float64
}

const waverSamples = 330

func (w *wavering) next() float64 {
	if w.left == 0 {
		w.held, w.left = 0.05*w.random.Signed(), waverSamples
	}
	w.left--
	w.random.Next() // Csound draws a breath that is not heard.
	w.smooth = float64(0.001*w.held) + float64(0.999*w.smooth)
	return w.smooth
}

type singer struct {
	glottis, vibrato          voicing.Wave
	waver                     wavering
	tract                     [4]sweep
	sr, fullScale, gain, pole float64
	level, goal               float64 // of the wave: the first amplitude, and 1 once the vowel has changed
	before, tilted            float64 // the states of the zero and the pole that tilt the wave's spectrum
	begun                     bool
	vowel                     int
	shift                     float64
}

func (u *singer) Init(c *ugens.Init) error {
	*u = singer{sr: c.SR, fullScale: c.ZeroDBFS, vowel: -1}
	u.waver = wavering{random: builtin.HostOf(c).Random().TakeLehmer(), left: waverSamples - 3}
	for j := range u.tract {
		u.tract[j].jump(formant{gain: 1})
	}
	u.shape(c.Float(2), c.Float(3))
	if err := u.glottis.Open(c, c.Float(6)); err != nil {
		return err
	}
	return u.vibrato.Open(c, c.Float(7))
}

// begin takes the first amplitude and pitch.
func (u *singer) begin(effort, hz float64) {
	u.begun = true
	distance := math.Abs(1500-hz) + 200
	u.goal, u.gain, u.pole = effort, 2200*u.fullScale/(distance*distance), max(-steepest, min(0.95-effort/640, steepest))
}

func (u *singer) shape(phoneme, shift float64) {
	vowel := 0
	if math.Abs(phoneme) < math.MaxInt32 {
		vowel = simd.Modulo(int(phoneme), len(vowels))
	}
	if vowel == u.vowel && shift == u.shift {
		return
	}
	u.vowel, u.shift, u.goal = vowel, shift, 1
	gain := simd.PowOf(10, vowels[vowel].gain/20/float64(len(u.tract)))
	for j, radius := range vowels[vowel].radii {
		u.tract[j].aim(formant{voicing.Formants(vowel)[0] * shift / u.sr, radius, gain})
	}
}

func (u *singer) Process(b *ugens.Block) {
	const glide = 0.001 // of the level and the resonances, in a sample
	out := b.Out(0)
	if !u.begun {
		u.begin(b.At(0, 0)/u.fullScale, b.At(1, 0))
	}
	vibrate(out, b, &u.vibrato, 4, 1/u.sr, eitherWay)
	for i, hz := range b.In(1) {
		out[i] = hz * (1 + out[i] + u.waver.next())
	}
	u.glottis.Play(out, out, 1/u.sr, []float64{1})
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 2, 3)
		u.shape(b.At(2, lo), b.At(3, lo))
		goal, gain, pole := u.goal, u.gain*b.At(0, lo), u.pole
		for i := lo; i < hi; i++ {
			u.level = max(u.level-glide, min(goal, u.level+glide))
			x := float64(out[i] * u.level)
			u.tilted, u.before = float64((1-math.Abs(pole))/1.9*(x-float64(0.9*u.before)))+float64(pole*u.tilted), x
			y := u.tilted
			for j := range u.tract {
				f := &u.tract[j]
				f.move(glide)
				y = f.step(float64(y * f.now.gain))
			}
			out[i] = y * gain
		}
	}
}
