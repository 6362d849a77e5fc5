package delay

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/reuse"
)

// loop is a delay line as a piece sees it: a ring of length samples, round which a delay that is
// too long or too short folds. The line itself is longer, so that a whole block can be written
// before any of it is read.
type loop struct {
	delayline.Line
	length int
}

// open gives the loop length samples of silence, unless keep is set and it is that long already.
func (l *loop) open(c *ugens.Init, length float64, keep bool) error {
	line, err := reuse.Line(c, l.Line, length+float64(builtin.Setup(c).MaxBlock+c.Ksmps+4), keep)
	l.Line, l.length = line, int(length)
	return err
}

// fold returns the delay from shortest on that differs from delay by whole laps of the loop.
func (l *loop) fold(delay, shortest int) int {
	over := delay - shortest
	if uint(over) >= uint(l.length) {
		if over %= l.length; over < 0 {
			over += l.length
		}
	}
	return shortest + over
}

// reader reads a loop at a delay that an argument gives.
type reader struct {
	how   delayline.Interpolation
	scale float64 // samples to a unit of the argument
	// early marks a reader that Csound runs before the period's samples are written. For those it
	// finds what the loop held one lap ago.
	early bool
}

// unfolded returns the range of whole delays at which how needs no point that must be folded.
func (r *reader) unfolded(how delayline.Interpolation, l *loop, b *ugens.Block) (first, end int) {
	first, end = 0, l.length
	if r.early {
		first, end = builtin.Wires(b).Clock.Ksmps, l.length+1
	}
	switch how {
	case delayline.FourPoint:
		return first + 1, end - 2
	case delayline.TwoPoint:
		return first, end - 1
	}
	return first, end
}

// safe is unfolded for delays with their fractions.
func (r *reader) safe(l *loop, b *ugens.Block) (shortest, longest float64) {
	first, end := r.unfolded(r.how, l, b)
	if r.how == delayline.Nearest {
		return float64(first), float64(end) - 0.5
	}
	return float64(first), float64(end)
}

// place is a delay that lasts for a whole call, and whose points lie side by side in the line.
type place struct {
	how      delayline.Interpolation
	whole    int
	fraction float64
}

// steadyPlace returns the place that argument arg gives, if there is one. A tap at the very end of
// its line is common, and has one as long as it falls on a sample.
func (r *reader) steadyPlace(l *loop, b *ugens.Block, arg int) (p place, ok bool) {
	t, steady := b.Const(arg)
	if !steady {
		return p, false
	}
	p.how = r.how
	p.whole, p.fraction = r.how.Split(t * r.scale)
	if p.fraction == 0 && builtin.Wires(b).Args[arg].Type.Kind == wire.I {
		p.how = delayline.Nearest
	}
	first, end := r.unfolded(p.how, l, b)
	p.whole = l.fold(p.whole, first)
	return p, p.whole < end
}

// read fills the result at the delays in argument arg. lead is the age in the line of the sample
// that is written on the first frame of b.
func (r *reader) read(l *loop, b *ugens.Block, arg, lead int) {
	if p, ok := r.steadyPlace(l, b, arg); ok {
		p.read(l, b, lead)
		return
	}
	out := b.Out(0)
	shortest, longest := r.safe(l, b)
	times := b.In(arg)
	for i := 0; i < len(out); i++ {
		i += l.Sweep(r.how, out[i:], times[i:], r.scale, lead-i, shortest, longest)
		if i < len(out) {
			out[i] = r.readFolded(l, float64(times[i]*r.scale), r.shortest(b, i), lead-i)
		}
	}
}

// shortest returns the least delay that sample i of b can have.
func (r *reader) shortest(b *ugens.Block, i int) int {
	if !r.early {
		return 0
	}
	return 1 + min(i, (builtin.Wires(b).Clock.Frames.Lo+i)%builtin.Wires(b).Clock.Ksmps)
}

func (p place) read(l *loop, b *ugens.Block, lead int) {
	out, age := b.Out(0), p.whole+lead
	switch {
	case p.how == delayline.TwoPoint && len(out) <= 4:
		for i := range out {
			out[i] = delayline.Linear(l.At(age-i), l.At(age+1-i), p.fraction)
		}
	case p.how == delayline.TwoPoint:
		older := l.Span(b.Temp(0), age+1)[:len(out)]
		for i, y := range l.Span(out, age) {
			out[i] = delayline.Linear(y, older[i], p.fraction)
		}
	case p.how == delayline.FourPoint:
		newer, older, oldest := l.Span(b.Temp(0), age-1), l.Span(b.Temp(1), age+1), l.Span(b.Temp(2), age+2)
		for i, y := range l.Span(out, age) {
			out[i] = delayline.Cubic(newer[i], y, older[i], oldest[i], p.fraction)
		}
	default:
		l.Read(out, age)
	}
}

// readFolded reads one sample at any delay.
func (r *reader) readFolded(l *loop, delay float64, shortest, lead int) float64 {
	whole, fraction := r.how.Split(delay)
	point := func(offset int) float64 { return l.At(l.fold(whole+offset, shortest) + lead) }
	switch r.how {
	case delayline.TwoPoint:
		return delayline.Linear(point(0), point(1), fraction)
	case delayline.FourPoint:
		return delayline.Cubic(point(-1), point(0), point(1), point(2), fraction)
	}
	return point(0)
}
