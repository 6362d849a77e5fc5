package sample

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "lposcil", Family: family,
		Doc: "Plays a table from point iphs at the speed kratio, and loops between the points kloop and kend, " +
			"which may move. A kend of 0 is the end of the table.",
		Example: "isound ftgen 0, 0, 0, 1, \"example.wav\", 0, 0, 0\n" +
			"out lposcil:a(0.5, 1.25, 1000, line:k(8000, p3, 1500), isound)",
		Forms: []builtin.Form{{Signature: "ares <- kamp, kratio, kloop, kend, ifn=-1, iphs=0", New: ugens.New[lposcil]}},
	})
}

type lposcil struct {
	table           *ugens.Table
	speed, position float64
}

func (l *lposcil) Init(c *ugens.Init) (err error) {
	if l.table, err = c.Table(c.Float(4)); err != nil {
		return err
	}
	l.speed = speedOf(l.table, c.SR)
	if l.position = max(c.Float(5), 0); l.position > 0 {
		start, end := l.bounds(c.Float(2), c.Float(3))
		l.position = wrapInto(l.position, start, end)
	}
	return nil
}

// bounds returns a loop of at least one point within the table.
func (l *lposcil) bounds(start, end float64) (float64, float64) {
	if size := float64(l.table.Len()); !(end > 0 && end <= size) {
		end = size
	}
	if !(start > 0) {
		start = 0
	}
	return max(min(start, end-1), 0), end
}

// wrapInto brings a position that has passed the end of the loop, or the start of the table, back into the loop.
func wrapInto(position, start, end float64) float64 {
	switch {
	case position >= end:
		return start + math.Mod(position-end, end-start)
	case position < 0:
		return end + math.Mod(position, end-start)
	}
	return position
}

func (l *lposcil) Process(b *ugens.Block) {
	x, out, position := l.table.Data, b.Out(0), l.position
	size := float64(l.table.Len())
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 0, 1, 2, 3)
		amp, step := b.At(0, lo), float64(b.At(1, lo)*l.speed)
		start, end := l.bounds(b.At(2, lo), b.At(3, lo))
		for n := lo; n < hi; n++ {
			if out[n] = 0; position >= 0 && position < size {
				i := int(position)
				out[n] = amp * (x[i] + float64((position-float64(i))*(x[i+1]-x[i])))
			}
			if position += step; position >= end || position < 0 {
				position = wrapInto(position, start, end)
			}
		}
	}
	l.position = position
}
