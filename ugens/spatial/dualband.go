package spatial

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "bformdec2", Family: family,
		Doc: "Turns the B format of bformenc1 into signals for speakers or headphones, with one decoder for the lows and one for the highs, " +
			"and makes up for the nearness of the speakers.",
		Params: `
			ares: a signal for each speaker or ear
			isetup: the speakers: ` + setupNames + `; 6 a hexagon from 30 on; 21 and 31 headphones, by way of an octagon or a dodecahedron
			achannels: the 4, 9 or 16 channels of B format; setups 3 and 6 take up to 9, and 1, 2 and 5 only 4
			idecoder: 0 for both decoders; 1 for that of the lows alone, which keeps the velocity; 2 for that of the highs, which gathers the energy
			idistance: how far away the speakers are, in metres; 0 stands for 1, and a negative value leaves the nearness as it is
			icrossover: where the highs begin, in Hz; 0 stands for 400
			imix: 0 gives the highs the energy of the sound; 1 or 2 gives them its amplitude
			Tfiles: for headphones, the files of the left and of the right ear, as for hrtfstat`,
		Example: tone + "ab[] init 4\naspeakers[] init 4\nab bformenc1 asig, line:k(0, p3, 360), 0\naspeakers bformdec2 2, ab, 0, -1\nout aspeakers[0]",
		Forms:   []builtin.Form{{Signature: "ares[] <- isetup, achannels[], idecoder=0, idistance=0, icrossover=0, imix=0, Tfiles...", New: ugens.New[dualBandDecoder]}},
	})
}

// dualBandDecoder follows Heller, Lee and Benjamin, "Is my decoder ambisonic?" (2008). The speakers' weights
// invert the encoding of their own places. Above a phase-matched crossover, order m of M has the gain cos(m pi / (2M + 2)).
type dualBandDecoder struct {
	in       bFormat
	bands    []bands // by channel
	speakers [][16]float64
	shaped   [][]float64
	outputs  recording.Outputs

	headphones []listener // by channel, if any
	kernels    [][2]kernel
}

// bands shapes one channel of B format.
type bands struct {
	nearness []biquad.Direct1
	shelf    biquad.Direct1 // both bands at once
}

func dodecahedron() (places []vector) {
	for _, s := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		a, b := s[0]/math.Phi, s[1]*math.Phi
		for _, p := range []vector{{s[0], s[1], 1}, {s[0], s[1], -1}, {0, a, b}, {a, b, 0}, {b, 0, a}} {
			places = append(places, p.unit())
		}
	}
	return places
}

// dualBandPlaces returns the speakers of a setup and the highest order that they can play.
func dualBandPlaces(setup float64) (places []vector, order int) {
	switch setup {
	case 1:
		return polygon(2), 1
	case 2:
		return polygon(4), 1
	case 3:
		for _, azimuth := range []float64{30, -30, 0, 110, -110} {
			places = append(places, direction{azimuth, 0}.vector())
		}
		return places, 2
	case 4, 21:
		return polygon(8), 3
	case 5:
		return cube(), 1
	case 6:
		return polygon(6), 2
	case 31:
		return dodecahedron(), 3
	}
	return nil, 0
}

// invert replaces the encodings of the speakers' places with the weights that give those sounds back most
// nearly: the pseudo-inverse, found by making the channels orthogonal and then undoing that.
func invert(speakers [][16]float64) {
	var powers [16]float64
	var overlaps [16][16]float64
	for c := range powers {
		for earlier := range c + 1 {
			overlap := 0.0
			for i := range speakers {
				overlap += float64(speakers[i][c] * speakers[i][earlier])
			}
			if earlier == c {
				powers[c] = overlap
			} else if powers[earlier] > 1e-9 {
				overlaps[earlier][c] = overlap / powers[earlier]
				for i := range speakers {
					speakers[i][c] -= float64(overlaps[earlier][c] * speakers[i][earlier])
				}
			}
		}
	}
	for i := range speakers {
		w := &speakers[i]
		for c := len(w) - 1; c >= 0; c-- {
			if powers[c] <= 1e-9 {
				w[c] = 0
				continue
			}
			w[c] /= powers[c]
			for later := c + 1; later < len(w); later++ {
				w[c] -= float64(overlaps[c][later] * w[later])
			}
		}
	}
}

func (d *dualBandDecoder) Init(c *ugens.Init) error {
	*d = dualBandDecoder{}
	order, err := d.in.open(c)
	if err != nil {
		return err
	}
	setup := math.Trunc(c.Float(0))
	places, highest := dualBandPlaces(setup)
	switch decoder := c.Float(2); {
	case places == nil:
		return fmt.Errorf("isetup must be from 1 to 6, 21 or 31, not %g", setup)
	case order > highest:
		return fmt.Errorf("setup %g takes at most %d channels of B format", setup, (highest+1)*(highest+1))
	case decoder != 0 && decoder != 1 && decoder != 2:
		return fmt.Errorf("idecoder must be 0, 1 or 2, not %g", decoder)
	case setup == 1:
		d.speakers = stereoWeights()
		d.outputs.Size(c, 2)
		return nil
	}
	d.speakers, d.shaped = facing(places, []float64{1, 1, 1, 1}[:order+1]...), make([][]float64, len(d.in.channels))
	invert(d.speakers)
	for _, m := range channelOrders[:len(d.shaped)] {
		d.bands = append(d.bands, newBands(c, m, order, len(places)))
	}
	if setup < 21 {
		d.outputs.Size(c, len(places))
		return nil
	}
	d.outputs.Size(c, 2)
	return d.openHeadphones(c, places)
}

// newBands returns the filters for a channel of order m.
func newBands(c *ugens.Init, m, order, speakers int) (f bands) {
	decoder, metres, crossover := c.Float(2), c.Float(3), c.Float(4)
	highGain := simd.CosOf(float64(m) * math.Pi / float64(2*order+2))
	if c.Float(5) == 0 {
		highGain *= math.Sqrt(float64(speakers) / float64(order+1))
	}
	if metres == 0 {
		metres = 1
	}
	if !(crossover > 0) {
		crossover = 400
	}
	if metres > 0 { // s^m over the reverse Bessel polynomial of order m, in s metres / c
		k := 343.2 / max(metres, 0.01) / (2 * c.SR)
		for _, s := range [][][2]float64{{}, {{1, 0}}, {{3, 3}}, {{3.6778, 6.4595}, {2.3222, 0}}}[m] {
			a, b := float64(s[0]*k), float64(s[1]*k*k)
			g := 1 / (1 + a + b)
			section := biquad.Coefficients{B0: g, B1: -2 * g, B2: g, A1: 2 * (b - 1) * g, A2: (1 - a + b) * g}
			if b == 0 {
				section = biquad.Coefficients{B0: g, B1: -g, A1: (a - 1) * g}
			}
			f.nearness = append(f.nearness, biquad.Direct1{Coefficients: section})
		}
	}
	switch decoder {
	case 1:
		f.shelf.B0 = 1
	case 2:
		f.shelf.B0 = highGain
	default: // (k² - highGain s²) / (s + k)²
		k := biquad.Warp(min(crossover/c.SR, 0.49))
		scale, pole := 1/((k+1)*(k+1)), (k-1)/(k+1)
		low, high := float64(k*k*scale), float64(highGain*scale)
		f.shelf.Coefficients = biquad.Coefficients{B0: low - high, B1: 2 * (low + high), B2: low - high, A1: 2 * pole, A2: pole * pole}
	}
	return f
}

// openHeadphones folds the speakers' filters into a pair for each channel.
func (d *dualBandDecoder) openHeadphones(c *ugens.Init, places []vector) error {
	const files = 6
	if setup := builtin.Setup(c); len(setup.Args) != files+2 || setup.Kind(files) != wire.S || setup.Kind(files+1) != wire.S {
		return errors.New("for headphones, the last two of eight arguments name the files of the ears")
	}
	d.headphones, d.kernels = make([]listener, len(d.shaped)), make([][2]kernel, len(d.shaped))
	for channel := range d.headphones {
		l := &d.headphones[channel]
		if err := l.open(c, files, c.SR, 0); err != nil {
			return err
		}
		d.kernels[channel] = [2]kernel{l.newKernel(), l.newKernel()}
	}
	for i, p := range places {
		for ear, k := range d.headphones[0].fixedKernels(vector{-p[1], p[0], p[2]}.bearing(), headRadius(0)) {
			for channel := range d.kernels {
				simd.AddScaled(d.kernels[channel][ear], k, d.speakers[i][channel])
			}
		}
	}
	return nil
}

func (d *dualBandDecoder) Process(b *ugens.Block) {
	channels, outs := d.in.of(b), d.outputs.Of(b)
	if channels == nil || outs == nil {
		return
	}
	temp := func(i int) []float64 { return builtin.Wires(b).Clock.Scratch.Temp(i)[:len(outs[0])] }
	if d.bands != nil {
		for i := range d.bands {
			f, x := &d.bands[i], temp(2+i)
			f.shelf.Run(x, channels[i])
			for j := range f.nearness {
				f.nearness[j].Run(x, x)
			}
			d.shaped[i] = x
		}
		channels = d.shaped
	}
	if d.headphones == nil {
		for i, out := range outs {
			mixDown(out, channels, &d.speakers[i])
		}
		return
	}
	for i := range d.headphones {
		l := &d.headphones[i]
		l.play(temp(0), temp(1), channels[i], func(int) { l.hearLatest(d.kernels[i]) })
		for ear, out := range outs {
			if i == 0 {
				clear(out)
			}
			simd.Add(out, out, temp(ear))
		}
	}
}
