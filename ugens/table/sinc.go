package table

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/tableref"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "tablexkt", Family: family,
		Doc: "Reads a table with linear, cubic or windowed sinc interpolation, which can also keep a sound that is read fast from aliasing.",
		Params: `
			ares: the value
			xndx: the index; see ixmode` + switchedTable + `
			kwarp: above 1, the sinc is that much wider, as for reading that many points a sample; iwsize should be at least 8 times as much
			iwsize: the points that each value is made of: 2 for linear, 4 for cubic, and a multiple of 4 up to 1024 for sinc` + indexParams + `
			iwrap: if not 0, the index and its neighbours wrap round; otherwise they stay between point 0 and the guard point`,
		Example: exampleWave + "out .5 * tablexkt(phasor:a(220), iwave, line:k(0, p3, 3), 32, 1, 0, 1)",
		Forms:   []builtin.Form{{Signature: "ares <- xndx, kfn, kwarp, iwsize, ixmode=0, ixoff=0, iwrap=0", New: ugens.New[sincReader]}},
	})
}

const leastWarp = 1.001

// sincReader weights the point at a distance d by sin(pi d / warp) / (pi d) (1 - taper d²)².
type sincReader struct {
	addressing
	ref    tableref.Ref
	window []float64 // work space
	edge   float64   // the height at which the window's parabola is cut off
}

func (r *sincReader) Init(c *ugens.Init) error {
	r.configure(c, 4)
	r.ref = tableref.Reading(c, 1)
	size := 2.0
	if asked := math.Round(c.Float(3)); asked >= 3 {
		size = min(4*math.Floor(asked/4+0.5), 1024)
	}
	r.edge = 0.1790958 * simd.ExpOf(-0.89624*math.Log(size/8)) // the window of vdelayx
	r.window = make([]float64, int(size))
	return nil
}

// atEdge returns the window's points for a place that may lie near or beyond an end, and the place's fraction.
func (r *sincReader) atEdge(table []float64, place float64) ([]float64, float64) {
	size := len(table) - 1
	i, past := size, 0.0
	if r.Wrap {
		i, past = wrapped(place, size)
	} else if !(place >= float64(size)) {
		i, past = wrapped(max(place, 0), size)
	}
	first := i + 1 - len(r.window)/2
	if first >= 0 && first+len(r.window) <= size {
		return table[first:][:len(r.window)], past
	}
	for n := range r.window {
		if r.Wrap {
			r.window[n] = table[simd.Modulo(first+n, size)]
		} else {
			r.window[n] = table[min(max(first+n, 0), size)]
		}
	}
	return r.window, past
}

func (r *sincReader) Process(b *ugens.Block) {
	out, x := b.Out(0), b.In(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		hi = b.Steady(lo, 1, 2)
		if r.table = r.ref.At(b, lo); r.table == nil {
			return
		}
		r.read(out[lo:hi], x[lo:hi], b.At(2, lo))
	}
}

func (r *sincReader) read(out, x []float64, warp float64) {
	table, half := r.points(), len(r.window)/2
	size, angle, edge := len(table)-1, math.Pi, r.edge
	if warp > leastWarp { // the edge is lowered as far as the widened sinc misses a zero there
		_, lobe := math.Modf(float64(half) / warp)
		angle, edge = angle/warp, edge*(1-2*lobe)*(1-2*lobe)
	}
	taper := (1 - edge) / float64(half*half)
	twiceCos, lowest, highest := 2*simd.CosOf(angle), float64(half), float64(size-half)
	if half == 2 && size > 4 { // the loop below mends what lies near an end
		index := simd.Index{Offset: r.Offset, Scale: r.Scale}
		index.ReadCubic(out, table, x, func([]float64, int, float64) float64 { return 0 })
	}
	for n := range out {
		var y []float64
		var past float64
		if place := float64((x[n] + r.Offset) * r.Scale); place >= lowest && place < highest {
			if half == 2 {
				continue
			}
			i := int(place)
			y, past = table[i+1-half:i+1+half], place-float64(i)
		} else {
			y, past = r.atEdge(table, place)
		}
		switch {
		case half == 1:
			out[n] = mixed(y[0], y[1], past)
		case half == 2:
			out[n] = simd.Cubic(y[0], y[1], y[2], y[3], past)
		case warp > leastWarp:
			out[n] = widened(y, float64(1-half)-past, taper, angle, twiceCos)
		case past*(1-past) < 1e-8:
			out[n] = y[half-1+int(past+0.5)]
		default:
			out[n] = simd.TaperedSum(y, float64(1-half)-past, taper) * (simd.SinOf(math.Pi*past) * (1 / math.Pi))
		}
	}
}

// widened sums the points y, of which the first lies at the distance d. The sine turns by angle from each to the next.
func widened(y []float64, d, taper, angle, twiceCos float64) (sum float64) {
	before, sin := simd.SinOf(angle*(d-1)), simd.SinOf(angle*d)
	for _, v := range y {
		weight, window := angle, 1-float64(taper*d*d)
		if math.Abs(d) > 1e-5 {
			weight = sin / d
		}
		sum += float64(v * weight * window * window)
		before, sin = sin, float64(twiceCos*sin)-before
		d++
	}
	return sum * (1 / math.Pi)
}
