// Package resample brings a stream of frames to another sample rate and channel count.
//
// The rate is changed by a Kaiser-windowed sinc that is centred on each output instant, so nothing is
// delayed. It is flat up to 0.91 of the lower Nyquist frequency and more than 110 dB down from 1.0 of it.
package resample

import "math"

// Source is a sound to read in order.
type Source interface {
	// Read fills the channels and returns the frames read: fewer only at the end.
	Read(channels [][]float64) (int, error)
}

const (
	halfWidth  = 84    // of the window, in samples of the lower rate
	cutoff     = 0.955 // of the lower Nyquist frequency
	kaiserBeta = 11.8
	maxPhases  = 1024 // kernels kept for a sample of the lower rate; more are interpolated
	chunk      = 4096 // frames read at a time
)

// MaxRatio bounds the factor between the two rates, and with it the size of the kernel.
const MaxRatio = 1000

type resampler struct {
	source   Source
	from, to int64 // the rates in lowest terms
	taps     int
	phases   int64
	kernels  []float64 // phases+1 rows of taps
	blend    []float64

	held, views [][]float64
	at          int   // index in held of the first tap of the next frame
	fraction    int64 // that frame lies fraction/to of a sample after the centre tap
	end         int   // index in held of the end of the sound, once it is known; else -1
}

// Rate returns source at another rate, within MaxRatio of its own. n frames become ceil(n to / from).
func Rate(source Source, channels, from, to int) Source {
	if from == to {
		return source
	}
	divisor := from
	for rest := to; rest != 0; {
		divisor, rest = rest, divisor%rest
	}
	shrink := min(float64(to)/float64(from), 1)
	r := &resampler{
		source: source, from: int64(from / divisor), to: int64(to / divisor), end: -1,
		taps: 4 * int(math.Ceil(halfWidth/shrink/2)), held: make([][]float64, channels), views: make([][]float64, channels),
	}
	r.phases = min(r.to, int64(math.Ceil(maxPhases*shrink)))
	r.kernels, r.blend = make([]float64, int(r.phases+1)*r.taps), make([]float64, r.taps)
	for i := range r.kernels {
		offset := float64(i%r.taps-r.centre()) - float64(i/r.taps)/float64(r.phases)
		r.kernels[i] = shrink * kernel(shrink*offset)
	}
	for c := range r.held {
		r.held[c] = make([]float64, r.centre(), r.taps+chunk) // silence before the start
	}
	return r
}

func (r *resampler) centre() int { return r.taps/2 - 1 }

// kernel is the impulse response at t samples of the lower rate from its centre.
func kernel(t float64) float64 {
	x := t / halfWidth
	switch {
	case t == 0:
		return cutoff
	case math.Abs(x) >= 1:
		return 0
	}
	return math.Sin(math.Pi*cutoff*t) / (math.Pi * t) * besselI0(kaiserBeta*math.Sqrt(1-float64(x*x))) / kaiserPeak
}

var kaiserPeak = besselI0(kaiserBeta)

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-13*sum; k++ {
		term = float64(term * (x * x / (4 * k * k)))
		sum += term
	}
	return sum
}

func (r *resampler) Read(channels [][]float64) (int, error) {
	for i := range channels[0] {
		for r.at+r.taps > len(r.held[0]) && !r.finished() {
			if err := r.refill(); err != nil {
				return i, err
			}
		}
		if r.finished() {
			return i, nil
		}
		weights := r.weights()
		for c, out := range channels {
			out[i] = dot(weights, r.held[c][r.at:])
		}
		r.fraction += r.from
		r.at += int(r.fraction / r.to)
		r.fraction %= r.to
	}
	return len(channels[0]), nil
}

func (r *resampler) finished() bool { return r.end >= 0 && r.at+r.centre() >= r.end }

// refill drops the frames that are past, and reads more; after the end of the source they are silent.
func (r *resampler) refill() error {
	kept := 0
	for c, held := range r.held {
		kept = copy(held, held[r.at:])
		r.held[c] = held[:kept+chunk]
		r.views[c] = r.held[c][kept:]
	}
	n, dropped := 0, r.at
	r.at = 0
	if r.end >= 0 {
		r.end -= dropped
	} else {
		var err error
		if n, err = r.source.Read(r.views); err != nil {
			return err
		}
		if n < chunk {
			r.end = kept + n
		}
	}
	for _, view := range r.views {
		clear(view[n:])
	}
	return nil
}

func (r *resampler) weights() []float64 {
	place := r.fraction * r.phases
	rows := r.kernels[int(place/r.to)*r.taps:]
	if place%r.to == 0 {
		return rows[:r.taps]
	}
	between := float64(place%r.to) / float64(r.to)
	for i, next := range rows[r.taps : 2*r.taps] {
		r.blend[i] = rows[i] + float64(between*(next-rows[i]))
	}
	return r.blend
}

// dot takes a multiple of four weights, and keeps four sums so that the additions overlap.
func dot(weights, x []float64) float64 {
	var a, b, c, d float64
	for ; len(weights) >= 4 && len(x) >= 4; weights, x = weights[4:], x[4:] {
		a += float64(weights[0] * x[0])
		b += float64(weights[1] * x[1])
		c += float64(weights[2] * x[2])
		d += float64(weights[3] * x[3])
	}
	return (a + b) + (c + d)
}
