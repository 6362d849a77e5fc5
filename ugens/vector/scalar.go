package vector

import (
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const (
	offsetParam  = "\nxdstoffset: the point at which the vector starts. Elements outside the table are left out."
	verboseParam = "\nkverbose: if not 0, a vector that passes the end of a table gives a warning"
)

// withScalar sets dst to a function of x and c. dst is x.
type withScalar func(dst, x []float64, c float64)

func raise(dst, x []float64, c float64) {
	for i := range x {
		dst[i] = simd.PowOf(x[i], c)
	}
}

func raiseTo(dst, x []float64, c float64) {
	for i := range x {
		dst[i] = simd.PowOf(c, x[i])
	}
}

func addRaisedTo(dst, x []float64, c float64) {
	for i := range x {
		dst[i] = x[i] + simd.PowOf(c, x[i])
	}
}

func init() {
	cut, round := math.Trunc, math.RoundToEven // Csound's forms differ in what they do with a fraction
	declare := func(name, doc, value string, u scalar) {
		args, form := "ifn, kval, kelements, kdstoffset=0, kverbose=0", builtin.Form{Effects: builtin.WritesTables}
		example := chords + name + " ia, " + value + ", 3, 1" + chord
		if strings.HasSuffix(name, "_i") {
			args, doc, form.Once = "ifn, ival, ielements, idstoffset=0", doc+", once at init time.", u.once
		} else {
			doc, form.New = doc+", again in every period.", func() ugens.Unit { fresh := u; return &fresh }
		}
		form.Signature = "<- " + args
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Example: example, Forms: []builtin.Form{form},
			Params: "ifn: the table with the vector\nxval: the number" + elementsParam + offsetParam + verboseParam,
		})
	}
	declare("vadd", "Adds a number to each element of a vector", ".1", scalar{apply: simd.AddConst, length: cut, start: round})
	declare("vadd_i", "Adds a number to each element of a vector", "55", scalar{apply: simd.AddConst, length: round, start: round})
	declare("vmult", "Multiplies each element of a vector by a number", "1.0005", scalar{apply: simd.MulConst, length: cut, start: cut})
	declare("vmult_i", "Multiplies each element of a vector by a number", "1.5", scalar{apply: simd.MulConst, length: round, start: round})
	declare("vpow", "Raises each element of a vector to a power", ".9999", scalar{apply: raise, length: cut, start: cut})
	declare("vpow_i", "Raises each element of a vector to a power", "1.1", scalar{apply: raise, length: cut, start: cut})
	declare("vexp", "Raises a number to the power of each element of a vector and, as Csound does, adds that to the element", ".995", scalar{apply: addRaisedTo, length: cut, start: cut})
	declare("vexp_i", "Replaces each element of a vector with a number raised to its power", "1.017", scalar{apply: raiseTo, length: cut, start: cut})
}

type scalar struct {
	apply         withScalar
	length, start func(float64) float64
	table         *ugens.Table
	warning
}

func (u *scalar) Init(c *ugens.Init) (err error) {
	u.host = builtin.HostOf(c)
	u.table, err = u.host.WritableTable(c.Float(0))
	return err
}

func (u scalar) once(c *ugens.Init) error {
	err := u.Init(c)
	if err == nil {
		u.run(c.Float(1), c.Float(2), c.Float(3), true)
	}
	return err
}

func (u *scalar) Process(b *ugens.Block) { u.run(b.At(1, 0), b.At(2, 0), b.At(3, 0), b.At(4, 0) != 0) }

func (u *scalar) run(value, elements, offset float64, verbose bool) {
	start := step.Whole(u.start(offset))
	end := start + step.Whole(u.length(elements))
	if verbose && end > u.table.Len() {
		u.passes(u.table)
	}
	if start, end = max(start, 0), min(end, u.table.Len()); start < end {
		u.apply(u.table.Data[start:end], u.table.Data[start:end], value)
	}
}

// warning tells once of a vector that passes the end of its table.
type warning struct {
	host  builtin.Host
	given bool
}

func (w *warning) passes(t *ugens.Table) {
	if !w.given {
		w.given = true
		w.host.Warn("the vector passes the end of table %d, which has %d points", t.Number, t.Len())
	}
}
