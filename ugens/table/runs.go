package table

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

func init() {
	const echo = "itape ftgen 0, 0, 8192, -2, 0\nkhead tablewa itape, poscil:a(.4, line:k(220, p3, 880)), 0\nout tablera(itape, khead, 2000)"
	builtin.Declare(builtin.Opcode{
		Name: "tablera", Family: family, Example: echo,
		Doc: "Reads a run of points from a table as one period of sound, wrapping round at the end.",
		Params: `
			ares: the points` + switchedTable + `
			kstart, koff: their sum is the first point, from 0`,
		Forms: []builtin.Form{{Signature: "ares <- kfn, kstart, koff", New: ugens.New[runReader]}},
	}, builtin.Opcode{
		Name: "tablewa", Family: family, Example: echo, Resumes: "iskip",
		Doc: "Writes a sound into one point of a table after another, wrapping round at the end. It leaves the guard point alone.",
		Params: `
			kend: the point after the last that was written in this period, from 1 to the table's size` + switchedTable + `
			asig: the sound
			koff: points to add to the place of writing; as in Csound, only its value at init time counts
			iskip: if not 0, a tied or following note goes on where the last one stopped; otherwise it starts at point 0`,
		Forms: []builtin.Form{{Signature: "kend <- kfn, asig, koff, iskip=1", Effects: builtin.WritesTables, New: ugens.New[runWriter]}},
	}, builtin.Opcode{
		Name: "tabsum", Family: family,
		Doc: "The sum of a range of points in a table.",
		Params: `
			kres: the sum
			ifn: the table
			kmin, kmax: the first and the last point, in either order and held within the table; both 0 for the whole`,
		Example: exampleWave + "out poscil:a(tabsum(iwave, 2, line:k(2, p3, 60)) / 50, 440)",
		Forms:   []builtin.Form{{Signature: "kres <- ifn, kmin=0, kmax=0", New: ugens.New[summer]}},
	})
}

type runReader struct{ ref tableref.Ref }

func (r *runReader) Init(c *ugens.Init) error {
	r.ref = tableref.Reading(c, 0)
	return nil
}

func (r *runReader) Process(b *ugens.Block) {
	for k := range b.Periods() {
		lo, hi := b.Period(k)
		t := r.ref.At(b, lo)
		if t == nil {
			return
		}
		at := simd.Modulo(step.Whole(b.At(1, lo)+b.At(2, lo)), t.Len())
		for out := b.Out(0)[lo:hi]; len(out) > 0; at = 0 {
			out = out[copy(out, t.Data[at:t.Len()]):]
		}
	}
}

type runWriter struct {
	ref  tableref.Ref
	next int
}

func (w *runWriter) Init(c *ugens.Init) error {
	if w.ref = tableref.Writing(c, 0); c.Float(3) == 0 {
		w.next = 0
	}
	w.next += step.Whole(c.Float(2))
	return nil
}

func (w *runWriter) Process(b *ugens.Block) {
	t := w.ref.At(b, 0)
	if t == nil {
		return
	}
	at := simd.Modulo(w.next, t.Len())
	for x := b.In(1); len(x) > 0; {
		at %= t.Len()
		n := copy(t.Data[at:t.Len()], x)
		at, x = at+n, x[n:]
	}
	w.next, b.Out(0)[0] = at, float64(at)
}

type summer struct{ table *ugens.Table }

func (s *summer) Init(c *ugens.Init) (err error) {
	s.table, err = c.Table(c.Float(0))
	return err
}

func (s *summer) Process(b *ugens.Block) {
	out, size := b.Out(0), s.table.Len()
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		from, to := step.Whole(math.RoundToEven(b.At(1, lo))), step.Whole(math.RoundToEven(b.At(2, lo)))
		if from == 0 && to == 0 {
			to = size - 1
		}
		sum := 0.0
		for _, v := range s.table.Data[min(max(min(from, to), 0), size+1) : min(max(from, to, -1), size)+1] {
			sum += v
		}
		simd.Fill(out[lo:hi], sum)
	}
}
