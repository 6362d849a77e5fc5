package reverb

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare("liveconv", "Convolves a signal with the response in a table, which can be loaded anew as it plays without a click. "+
		"It is silent until the first load, and late by iplen frames.", `
			ifn: the table with the response
			iplen: the frames in a partition, a power of two from 4 up
			kupdate: 1 starts to load the table, a partition at a time; -1 starts to empty the response
			kclear: if not 0, what is still to sound is dropped`,
		ping+"iroom ftgen 0, 0, 2048, 9, 40, 1, 0, 61.5, .5, 90\nout liveconv(aping, iroom, 256, metro:k(2), 0) / 100",
		builtin.Form{Signature: "ares <- asig, ifn, iplen, kupdate, kclear", New: ugens.New[liveConvolver]})
	declare("tvconv", "Convolves two signals: each runs round a buffer of ifils samples, and the second is the response for the first. "+
		"With partitions the result is late by one of them, and is divided by 0dbfs.", `
			asig1, asig2: the two signals
			xfreeze1, xfreeze2: above 0 lets the signal into its buffer; otherwise the buffer keeps what it has
			iparts: the frames in a partition, rounded to a power of two; 1 convolves directly
			ifils: the length of the buffers in samples, which partitions round to a power of two`,
		ping+"out tvconv(aping, poscil:a(.02, line:k(300, p3, 3000)), 1, 1, 128, 512)",
		builtin.Form{Signature: "ares <- asig1, asig2, xfreeze1, xfreeze2, iparts, ifils", New: ugens.New[signalConvolver]})
}

// liveConvolver lets each load run down the response beside the input that arrived with it, so
// that every partition of input meets one whole response.
type liveConvolver struct {
	partitioned
	table *ugens.Table
	// loads has the kupdate that came with each partition of input, newest first.
	loads          []float64
	asked, current float64 // for the next partition of input, and the one that is being filled
}

func (u *liveConvolver) Init(c *ugens.Init) (err error) {
	size, err := partitionSize(c, 2)
	if err != nil {
		return err
	}
	if u.table, err = c.Table(c.Float(1)); err != nil {
		return err
	}
	if err = u.prepareEmpty(c, size, float64(max(u.table.Len(), 1))); err == nil {
		u.loads, u.asked, u.current = make([]float64, len(u.history)/len(u.sum)), 0, 0
	}
	return err
}

func (u *liveConvolver) Process(b *ugens.Block) {
	out, in := b.Out(0), b.In(0)
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		if update := math.Round(b.At(3, lo)); update == 1 || update == -1 {
			u.asked = update
		}
		if b.At(4, lo) != 0 {
			u.forget()
		}
		for done := lo; done < hi; {
			if u.filled == 0 {
				u.current, u.asked = u.asked, 0
			}
			n := copy(u.input[u.size+u.filled:], in[done:hi])
			copy(out[done:done+n], u.channels[0].output[u.filled:])
			done, u.filled = done+n, u.filled+n
			if u.filled == u.size {
				u.load()
				u.convolve()
			}
		}
	}
}

func (u *liveConvolver) load() {
	copy(u.loads[1:], u.loads)
	u.loads[0] = u.current
	for k, load := range u.loads {
		if load != 0 {
			u.setPartition(k, u.table.Data[min(k*u.size, u.table.Len()):min((k+1)*u.size, u.table.Len())], max(load, 0))
		}
	}
}

// signalConvolver is y[n] = the sum of h[k] x[n-k], where x and h are buffers that the signals overwrite at n modulo their length.
type signalConvolver struct {
	partitioned           // unused where it convolves directly
	x, h        []float64 // directly, x is there twice and h reversed
	at          int
	gain        float64
}

func (u *signalConvolver) Init(c *ugens.Init) error {
	size, length := math.Trunc(min(c.Float(4), c.Float(5))), math.Trunc(max(c.Float(4), c.Float(5)))
	if !(size >= 0 && length >= 1 && length <= longestPartition) {
		return fmt.Errorf("iparts is %g and ifils %g, but they must be from 1 to %d", c.Float(4), c.Float(5), longestPartition)
	}
	*u = signalConvolver{gain: 1 / c.ZeroDBFS}
	if size > 1 {
		nearest := func(x float64) int { return 1 << (bits.Len(uint(x*4/3)) - 1) }
		length = float64(nearest(length))
		if err := u.prepareEmpty(c, nearest(size), length); err != nil {
			return err
		}
	}
	memory, err := c.Alloc(3*length, "the convolution")
	if err == nil {
		u.x, u.h = memory[int(length):], memory[:int(length)]
	}
	return err
}

func (u *signalConvolver) Process(b *ugens.Block) {
	out, first, second, takeFirst, takeSecond := b.Out(0), b.In(0), b.In(1), b.In(2), b.In(3)
	length := len(u.h)
	for i := range out {
		at := u.at
		if takeFirst[i] > 0 {
			u.x[at], u.x[at+length] = first[i], first[i]
		}
		if u.at++; u.at == length {
			u.at = 0
		}
		if u.size == 0 {
			if takeSecond[i] > 0 {
				u.h[length-1-at] = second[i]
			}
			out[i] = dot(u.x[at+1:], u.h)
			continue
		}
		if takeSecond[i] > 0 {
			u.h[at] = second[i]
		}
		u.input[u.size+u.filled], out[i] = u.x[at], u.channels[0].output[u.filled]
		if u.filled++; u.filled == u.size {
			u.setPartition(at/u.size, u.h[at+1-u.size:at+1], u.gain)
			u.convolve()
		}
	}
}

// dot returns the sum of x[k] h[k], in four chains that do not wait for each other.
func dot(x, h []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(h) >= 4; x, h = x[4:], h[4:] {
		s0, s1, s2, s3 = s0+float64(x[0]*h[0]), s1+float64(x[1]*h[1]), s2+float64(x[2]*h[2]), s3+float64(x[3]*h[3])
	}
	for k := range h {
		s0 += float64(x[k] * h[k])
	}
	return (s0 + s1) + (s2 + s3)
}
