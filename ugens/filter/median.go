package filter

import (
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		ksize: how many of the latest values to choose from, from 1 to imaxsize
		imaxsize: the largest size, from 1 up`
	declare("median", "The middle one by size of the latest ksize samples, or the lower of two: it removes spikes and keeps edges.", params,
		saw+"out median(asaw + mpulse(.5, .003), 9, 9)",
		builtin.Form{Signature: "ares <- asig, ksize, imaxsize, iskip=0", New: ugens.New[median]})
	declare("mediank", "The middle one by size of the latest ksize values of a control signal, or the lower of two.", params,
		saw+"out asaw * mediank(phasor:k(9), 40, 40)",
		builtin.Form{Signature: "kres <- ksig, ksize, imaxsize, iskip=0", New: ugens.New[median]})
}

// median keeps its window in order as values enter and leave.
type median struct {
	past   delayline.Line
	sorted []float64
}

func (u *median) Init(c *ugens.Init) error {
	size := math.Round(c.Float(2))
	if !(size >= 1) {
		return fmt.Errorf("imaxsize is %g, but must be at least 1", c.Float(2))
	}
	if c.Float(3) != 0 && float64(u.past.Len()) == size {
		return nil
	}
	memory, err := c.Alloc(2*size, "the median's window")
	if err == nil {
		n := len(memory) / 2
		u.past, u.sorted = delayline.Over(memory[:n]), memory[n:n]
	}
	return err
}

func (u *median) Process(b *ugens.Block) {
	out, sizes := b.Out(0), b.In(1)
	for i, x := range b.In(0) {
		size := 1
		if sizes[i] > 1 {
			size = int(min(math.Round(sizes[i]), float64(u.past.Len())))
		}
		if size != len(u.sorted) {
			u.sorted = u.sorted[:size]
			u.past.Read(u.sorted, size)
			slices.Sort(u.sorted)
		}
		leaving, _ := slices.BinarySearch(u.sorted, u.past.At(size))
		if entering, _ := slices.BinarySearch(u.sorted, x); entering > leaving {
			copy(u.sorted[leaving:], u.sorted[leaving+1:entering])
			u.sorted[entering-1] = x
		} else {
			copy(u.sorted[entering+1:], u.sorted[entering:leaving])
			u.sorted[entering] = x
		}
		u.past.Push(x)
		out[i] = u.sorted[(size-1)/2]
	}
}
