package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "waveset", Family: family,
		Doc: "Stretches a signal by playing each of its cycles, two zero crossings long, krep times. " +
			"Input waits in a buffer of ilen samples, by default half the note, and is lost while that is full.",
		Params: `
			ares: the stretched sound
			ain: the sound to stretch
			krep: times that each cycle is played; below 2, once
			ilen: samples in the buffer, from 1; 0 for half the note`,
		Example: "out waveset(poscil:a(0.3, line:k(200, p3, 1600)), 3)",
		Forms:   []builtin.Form{{Signature: "ares <- ain, krep, ilen=0", New: ugens.New[waveset]}},
	})
}

// waveset counts the samples written and read since the note began.
type waveset struct {
	ring                 []float64
	written, read, start int // start is where the present cycle begins
	crossings, plays     int
	negative             bool
}

func (w *waveset) Init(c *ugens.Init) (err error) {
	length := c.Float(2)
	if duration, _ := builtin.HostOf(c).P(3); length == 0 {
		length = max(math.Abs(duration)*c.SR/2, float64(c.Ksmps))
	}
	if !(length >= 1) {
		return fmt.Errorf("ilen is %g, but must be 0 or a number of samples", length)
	}
	*w = waveset{}
	w.ring, err = c.Alloc(math.Floor(length)+1, "the buffer of waveset")
	return err
}

func (w *waveset) Process(b *ugens.Block) {
	in, out, repeats, size := b.In(0), b.Out(0), b.Control(1), len(w.ring)
	for k := range repeats {
		lo, hi := b.Period(k)
		for x := in[lo:min(hi, lo+size-(w.written-w.start))]; len(x) > 0; {
			n := copy(w.ring[w.written%size:], x)
			x, w.written = x[n:], w.written+n
		}
		at := w.read % size
		for n := lo; n < hi; n++ {
			if out[n] = 0; w.read == w.written { // a cycle longer than the buffer cannot be repeated
				w.start = w.read
				continue
			}
			x := w.ring[at]
			out[n], w.read = x, w.read+1
			if at++; at == size {
				at = 0
			}
			if x != 0 && (x < 0) != w.negative {
				w.cross(repeats[k])
				at = w.read % size
			}
		}
	}
}

func (w *waveset) cross(repeats float64) {
	w.negative = !w.negative
	if w.crossings++; w.crossings < 2 {
		return
	}
	w.crossings = 0
	if w.plays++; float64(w.plays+1) <= repeats {
		w.read = w.start
	} else {
		w.start, w.plays = w.read, 0
	}
}
