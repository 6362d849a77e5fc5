package granular

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// chunkFrames is how much a treatment makes at a time, and so how often it reads its arguments.
const chunkFrames = 128

// canvas cuts grains from recordings, and adds them to the output of a treatment.
type canvas struct {
	resampler recording.Resampler
	out       []future
	chunk     [][]float64
	grain     [][]float64 // the present grain of each channel
	envelope  []float64   // and the shape that taper gives it
	now       int         // the first frame of the next chunk
}

// init makes room for grains of up to longest frames that end at most ahead frames after the next chunk.
func (v *canvas) init(c *ugens.Init, channels, longest, ahead int) (err error) {
	*v = canvas{out: make([]future, channels)}
	for i := range v.out {
		if err := v.out[i].init(c, float64(ahead+chunkFrames)); err != nil {
			return err
		}
	}
	if v.chunk, err = recording.Buffers(c, channels, chunkFrames); err != nil {
		return err
	}
	if v.grain, err = recording.Buffers(c, channels+1, longest); err != nil {
		return err
	}
	v.envelope, v.grain = v.grain[0][:0], v.grain[1:]
	return v.resampler.Init(c)
}

// cut makes the present grain n frames long, from position on. A source with fewer channels repeats them.
func (v *canvas) cut(source *recording.Recording, n int, position, step float64) {
	for i := range v.grain {
		v.grain[i] = v.grain[i][:n]
		v.resampler.Read(v.grain[i], source, i%source.Channels, position, min(step, recording.MaxStep))
	}
}

func (v *canvas) taper() {
	for _, x := range v.grain {
		simd.Mul(x, x, v.envelope)
	}
}

// raisedCosine fills x with a curve that is 1 at peak and 0 at reach from it.
func raisedCosine(x []float64, peak, reach float64) {
	step := math.Pi / reach
	turn, cos, before := 2*math.Cos(step), math.Cos(peak*step), math.Cos((peak+1)*step)
	for n := range x {
		x[n] = 0.5 + float64(0.5*cos)
		cos, before = float64(turn*cos)-before, cos
	}
}

// overlap calls visit with each stretch of the grain, placed at frame start, and the output beneath it.
// What lies before the note is left out.
func (v *canvas) overlap(start int, visit func(out, grain []float64)) {
	for i, x := range v.grain {
		x = x[min(max(v.now-start, 0), len(x)):]
		for _, part := range v.out[i].ahead(max(start-v.now, 0), len(x)) {
			visit(part, x[:len(part)])
			x = x[len(part):]
		}
	}
}

func (v *canvas) add(start int, gain float64) {
	v.overlap(start, func(out, grain []float64) {
		for n, x := range grain {
			out[n] += float64(gain * x)
		}
	})
}

// finish returns the next chunk, or nil if the note has failed.
func (v *canvas) finish(b *ugens.Block) [][]float64 {
	if builtin.Wires(b).Clock.Err != nil {
		return nil
	}
	for i := range v.out {
		v.out[i].send(v.chunk[i])
	}
	v.now += chunkFrames
	return v.chunk
}

// dot returns the inner product of x and as much of y.
func dot(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	for n := 1; n < len(x); n += 2 {
		even, odd = even+float64(x[n-1]*y[n-1]), odd+float64(x[n]*y[n])
	}
	if last := len(x) - 1; last%2 == 0 {
		even += float64(x[last] * y[last])
	}
	return even + odd
}
