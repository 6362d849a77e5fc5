package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const encoderParams = sourceParam + `
	kazimuth: the direction in degrees, anticlockwise from the front
	kelevation: the height in degrees, from -90 to 90`

func init() {
	const encoded = tone + "aw, ax, ay, az, ar, as, at, au, av bformenc asig, line:k(0, p3, 360), 10, 1, 1, 1\n"
	builtin.Declare(builtin.Opcode{
		Name: "bformenc", Family: family, Example: encoded + "out ax",
		Doc: "Places a signal, at angles in degrees, in the 4, 9 or 16 channels of ambisonic B format, with a gain for each order. " +
			"The weights are Csound's, which above the first order follow no standard.",
		Params: encoderParams + `
			aw, ax, ay, az, amore: the channels of B format
			kgain0, kgain1, kmore: a factor for the channels of each order, from order 0 up`,
		Forms: []builtin.Form{{Signature: "aw, ax, ay, az, amore... <- asig, kazimuth, kelevation, kgain0, kgain1, kmore...", New: ugens.New[bEncoder]}},
	}, builtin.Opcode{
		Name: "bformdec", Family: family, Example: encoded + "aleft, aright bformdec 1, aw, ax, ay, az, ar, as, at, au, av\nout aleft / 3",
		Doc: "Turns the channels of bformenc into signals for speakers. isetup 1 is stereo, 2 quad, 3 five speakers, 4 a ring of eight and 5 a cube.",
		Params: `
			a1, a2, amore: a signal for each speaker
			isetup: the speakers, from 1 to 5
			aw, ax, ay, az, ahigher: the 4, 9 or 16 channels of B format`,
		Forms: []builtin.Form{{Signature: "a1, a2, amore... <- isetup, aw, ax, ay, az, ahigher...", New: ugens.New[bDecoder]}},
	})
}

// harmonics returns the weight of each channel of B format, from W to Q.
func (d direction) harmonics() [16]float64 {
	v := d.vector()
	x, y, z := v[0], v[1], v[2]
	xx, yy, zz := float64(x*x), float64(y*y), float64(z*z)
	belt := 8.0 / 11 * (float64(5*zz) - 1)
	return [16]float64{
		math.Sqrt2 / 2, x, y, z,
		float64(1.5*zz) - 0.5, 2 * z * x, 2 * z * y, xx - yy, 2 * x * y,
		z / 2 * (float64(5*zz) - 3), y * belt, x * belt, 2 * x * y * z, (xx - yy) * z,
		3 * y * (float64(3*xx) - yy), 3 * x * (xx - float64(3*yy)),
	}
}

// orderOf returns the order of B format that has so many channels.
func orderOf(channels int) (int, error) {
	if channels != 4 && channels != 9 && channels != 16 {
		return 0, fmt.Errorf("there must be 4, 9 or 16 channels of B format, not %d", channels)
	}
	return int(math.Sqrt(float64(channels))) - 1, nil
}

type bEncoder struct {
	controls []int
	weights  [mostGains]float64
}

func (e *bEncoder) Init(c *ugens.Init) error {
	order, err := orderOf(len(builtin.Setup(c).Results))
	if gains := len(builtin.Setup(c).Args) - 3; err == nil && gains != order+1 {
		return fmt.Errorf("%d channels of B format need %d gains, one for each order, not %d", len(builtin.Setup(c).Results), order+1, gains)
	}
	e.controls = []int{1, 2, 3, 4, 5, 6}[:order+3]
	return err
}

func (e *bEncoder) Process(b *ugens.Block) {
	var room [mostGains][]float64
	distribute(b, results(b, &room), e, e.controls...)
}

func (e *bEncoder) gainsAt(b *ugens.Block, n int) *[mostGains]float64 {
	e.weights = direction{b.At(1, n), b.At(2, n)}.harmonics()
	for order, arg := range e.controls[2:] {
		for i, gain := order*order, b.At(arg, n); i < (order+1)*(order+1); i++ {
			e.weights[i] *= gain
		}
	}
	return &e.weights
}

var speakerSetups = [][]direction{
	{{330, 0}, {30, 0}},
	{{45, 0}, {135, 0}, {225, 0}, {315, 0}},
	{{330, 0}, {30, 0}, {0, 0}, {250, 0}, {110, 0}},
	{{22.5, 0}, {67.5, 0}, {112.5, 0}, {157.5, 0}, {202.5, 0}, {247.5, 0}, {292.5, 0}, {337.5, 0}},
	{{45, 0}, {45, 30}, {135, 0}, {135, 30}, {225, 0}, {225, 30}, {315, 0}, {315, 30}},
}

// bDecoder weights the channels for each speaker as they would be for a source in its place.
type bDecoder struct{ speakers [][16]float64 }

func (d *bDecoder) Init(c *ugens.Init) error {
	if setup := c.Float(0); !(setup >= 1 && setup < 6) {
		return fmt.Errorf("isetup must be from 1 to 5, not %g", setup)
	}
	places := speakerSetups[int(c.Float(0))-1]
	if len(places) != len(builtin.Setup(c).Results) {
		return fmt.Errorf("setup %g has %d speakers, so the statement needs as many results, not %d", c.Float(0), len(places), len(builtin.Setup(c).Results))
	}
	d.speakers = d.speakers[:0]
	for _, place := range places {
		d.speakers = append(d.speakers, place.harmonics())
	}
	_, err := orderOf(len(builtin.Setup(c).Args) - 1)
	return err
}

func (d *bDecoder) Process(b *ugens.Block) {
	var channels [16][]float64
	count := len(builtin.Wires(b).Args) - 1
	for i := range count {
		channels[i] = b.In(1 + i)
	}
	for i := range d.speakers {
		mixDown(b.Out(i), channels[:count], &d.speakers[i])
	}
}

// mixDown sets out to the weighted sum of the channels.
func mixDown(out []float64, channels [][]float64, weights *[16]float64) {
	var heard [16][]float64
	var gains [16]float64
	n := 0
	for i, x := range channels {
		if weights[i] != 0 {
			heard[n], gains[n] = x, weights[i]
			n++
		}
	}
	simd.Mix(out, heard[:n], gains[:])
}
