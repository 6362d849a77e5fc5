package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

const setupNames = "1 stereo at 90 and -90 degrees; 2 a square from 45 on, anticlockwise; 3 five at 30, -30, 0, 110 and -110; " +
	"4 an octagon from 22.5 on; 5 a cube, below and then above each corner of the square"

func init() {
	const example = tone + "aw, ax, ay, az bformenc1 asig, line:k(0, p3, 360), 10\naleft, aright bformdec1 1, aw, ax, ay, az\nout aleft"
	builtin.Declare(builtin.Opcode{
		Name: "bformenc1", Family: family, Example: example, Forms: recording.Forms("asig, kazimuth, kelevation", ugens.New[fumaEncoder]),
		Doc:    "Places a signal in ambisonic B format of the first, second or third order, with the weights of Furse and Malham.",
		Params: encoderParams + "\nares: the 4, 9 or 16 channels, in the order WXYZ RSTUV KLMNOPQ; an array needs its size beforehand",
	}, builtin.Opcode{
		Name: "bformdec1", Family: family, Example: example,
		Doc: "Turns the B format of bformenc1 into signals for speakers. The square, the octagon and the cube play in phase.",
		Params: "ares: a signal for each speaker\nisetup: the speakers: " + setupNames +
			"\nachannels: the 4, 9 or 16 channels of B format; the octagon uses all three orders, the five speakers two, the others one",
		Forms: []builtin.Form{
			{Signature: "ares[] <- isetup, achannels[]", New: ugens.New[inPhaseDecoder]},
			{Signature: "ares... <- isetup, achannels...", New: ugens.New[inPhaseDecoder]},
		},
	})
}

// channelOrders gives the order of each channel of B format.
var channelOrders = [16]int{0, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 3}

// fuma returns the weight of each channel, from W to Q. Each but W has a peak of 1.
func (v vector) fuma() [16]float64 {
	x, y, z := v[0], v[1], v[2]
	xx, yy, zz := float64(x*x), float64(y*y), float64(z*z)
	belt, band := math.Sqrt(135.0/256)*(float64(5*zz)-1), math.Sqrt(27.0/4)*z
	return [16]float64{
		math.Sqrt2 / 2, x, y, z,
		float64(1.5*zz) - 0.5, 2 * z * x, 2 * z * y, xx - yy, 2 * x * y,
		z / 2 * (float64(5*zz) - 3), x * belt, y * belt, (xx - yy) * band, 2 * x * y * band,
		x * (xx - float64(3*yy)), y * (float64(3*xx) - yy),
	}
}

type fumaEncoder struct {
	outputs recording.Outputs
	weights [mostGains]float64
}

func (e *fumaEncoder) Init(c *ugens.Init) error {
	channels := listed(c)
	if channels == 0 && len(builtin.Setup(c).Results) > 0 {
		channels = len(builtin.Setup(c).Results[0].Object.Array.Numbers) / builtin.HostOf(c).Orchestra().Ksmps
	}
	_, err := orderOf(channels)
	if err == nil {
		e.outputs.Size(c, channels)
	}
	return err
}

func (e *fumaEncoder) Process(b *ugens.Block) { distribute(b, e.outputs.Of(b), e, 1, 2) }

func (e *fumaEncoder) gainsAt(b *ugens.Block, n int) *[mostGains]float64 {
	e.weights = direction{b.At(1, n), b.At(2, n)}.vector().fuma()
	return &e.weights
}

// polygon returns speakers evenly round the listener, with a side in front.
func polygon(n int) []vector {
	places := make([]vector, n)
	for i := range places {
		places[i] = direction{(float64(i) + 0.5) * 360 / float64(n), 0}.vector()
	}
	return places
}

func cube() (places []vector) {
	for _, p := range polygon(4) {
		places = append(places, p.plus(vector{0, 0, -math.Sqrt2 / 2}).unit(), p.plus(vector{0, 0, math.Sqrt2 / 2}).unit())
	}
	return places
}

// facing returns weights that point each speaker's pattern at its own place, with a gain for each order.
// Speakers in the horizontal plane use only the channels that do not vanish there for a source above.
func facing(places []vector, gains ...float64) [][16]float64 {
	speakers := make([][16]float64, len(places))
	for i, p := range places {
		for channel, weight := range p.fuma() {
			order := channelOrders[channel]
			planar := channel <= 2 || order > 1 && channel >= (order+1)*(order+1)-2
			if order < len(gains) && (planar || places[0][2] != 0) {
				speakers[i][channel] = weight * gains[order]
			}
		}
	}
	return speakers
}

func stereoWeights() [][16]float64 { return facing([]vector{{0, 1, 0}, {0, -1, 0}}, 1, 0.5) }

// fiveSpeakers returns the weights for left, right, centre and the two at the back, from W, X, Y, U and V of the left ones and the centre.
func fiveSpeakers(front, centre, back [5]float64) (speakers [][16]float64) {
	for i, w := range [][5]float64{front, front, centre, back, back} {
		side := []float64{1, -1, 1, 1, -1}[i]
		speakers = append(speakers, [16]float64{0: w[0], 1: w[1], 2: side * w[2], 7: w[3], 8: side * w[4]})
	}
	return speakers
}

// inPhaseWeights returns the weights of bformdec1, as measured from Csound's output.
func inPhaseWeights(setup float64, order int) ([][16]float64, error) {
	switch math.Trunc(setup) {
	case 1:
		return stereoWeights(), nil
	case 2:
		return facing(polygon(4), 0.5, 0.25), nil
	case 3:
		return fiveSpeakers([5]float64{0.405, 0.32, 0.31, 0.085, 0.125}, [5]float64{0.085, 0.04, 0, 0.045}, [5]float64{0.635, -0.335, 0.28, -0.08, 0.08}), nil
	case 4:
		return facing(polygon(8), [][]float64{{0.25, 0.125}, {0.25, 0.172165, 0.048324}, {0.25, 0.1875, 0.075, 0.0125}}[order-1]...), nil
	case 5:
		return facing(cube(), 0.25, 0.125), nil
	}
	return nil, fmt.Errorf("isetup must be from 1 to 5, not %g", setup)
}

// bFormat is the channels that a decoder gets from argument 1 on, listed or in an array.
type bFormat struct {
	array    recording.Inputs
	inArray  bool
	channels [][]float64
}

func (f *bFormat) open(c *ugens.Init) (order int, err error) {
	args := builtin.Setup(c).Args
	count := len(args) - 1
	if f.inArray = count > 0 && args[1].Type.Array; f.inArray {
		f.array.Open(c, 1)
		count = f.array.Len()
	}
	if order, err = orderOf(count); err == nil {
		f.channels = make([][]float64, count)
	}
	return order, err
}

// of returns the frames of each channel in b, or nil if it has failed the note.
func (f *bFormat) of(b *ugens.Block) [][]float64 {
	for i := range f.channels {
		if !f.inArray {
			f.channels[i] = b.In(1 + i)
		} else if f.channels[i] = f.array.At(b, i); f.channels[i] == nil {
			b.Fail("the array of B format was made smaller while the note played")
			return nil
		}
	}
	return f.channels
}

type inPhaseDecoder struct {
	in       bFormat
	speakers [][16]float64
	outputs  recording.Outputs
}

func (d *inPhaseDecoder) Init(c *ugens.Init) error {
	order, err := d.in.open(c)
	if err != nil {
		return err
	}
	if d.speakers, err = inPhaseWeights(c.Float(0), order); err != nil {
		return err
	}
	if results := d.outputs.Size(c, len(d.speakers)); results != len(d.speakers) {
		return fmt.Errorf("setup %g has %d speakers, so the statement needs as many results, not %d", c.Float(0), len(d.speakers), results)
	}
	return nil
}

func (d *inPhaseDecoder) Process(b *ugens.Block) {
	channels := d.in.of(b)
	for i, out := range d.outputs.Of(b) {
		mixDown(out, channels, &d.speakers[i])
	}
}
