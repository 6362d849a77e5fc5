package table

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const two = "ia ftgen 0, 0, 64, 10, 1\nib ftgen 0, 0, 32, 7, 1, 32, -1\n"
	const play = "\nout oscili:a(.4, 220, ia)"
	declareEdit("tablecopy", "tableicopy", "kdft, ksft", []int{0, 1}, copyTable,
		"Fills one table from another, which is repeated, guard point and all, if it is shorter.", two+"%s ia, ib"+play)
	declareEdit("tablegpw", "tableigpw", "kfn", []int{0}, copyGuard,
		"Sets the guard point of a table to its first point.", two+"tableiw 1, 0, ia\n%s ia"+play)
	declareEdit("tablemix", "tableimix", "kdft, kdoff, klen, ks1ft, ks1off, ks1g, ks2ft, ks2off, ks2g", []int{0, 3, 6}, mix,
		"Writes klen points of the weighted sum of two tables into a third, backwards if klen is negative. Each index starts at its offset and wraps.",
		two+"%s ia, 8, 40, ib, 0, .5, ib, 5, .3"+play)
}

// edit changes the first of some tables, given all the arguments.
type edit func(tables []*ugens.Table, args []float64) error

// declareEdit declares an edit as an opcode that runs in every period and one that runs at init
// time. tableArgs are the arguments that name tables.
func declareEdit(name, initName, args string, tableArgs []int, apply edit, doc, example string) {
	once := func(c *ugens.Init) (err error) {
		tables := make([]*ugens.Table, len(tableArgs))
		for n, find := 0, builtin.HostOf(c).WritableTable; n < len(tables); n, find = n+1, c.Table {
			if tables[n], err = find(c.Float(tableArgs[n])); err != nil {
				return err
			}
		}
		return apply(tables, c.Floats(0))
	}
	unit := func() ugens.Unit { return &editor{apply: apply, tableArgs: tableArgs} }
	builtin.Declare(builtin.Opcode{
		Name: name, Family: family, Doc: doc, Example: fmt.Sprintf(example, name),
		Forms: []builtin.Form{{Signature: "<- " + args, Effects: builtin.WritesTables, New: unit}},
	}, builtin.Opcode{
		Name: initName, Family: family, Doc: name + " at init time.", Example: fmt.Sprintf(example, initName),
		Forms: []builtin.Form{{Signature: "<-" + strings.ReplaceAll(" "+args, " k", " i"), Effects: builtin.WritesTables, Once: once}},
	})
}

type editor struct {
	apply     edit
	tableArgs []int
	find      finder
	tables    [3]*ugens.Table
	args      [9]float64
}

func (e *editor) Init(c *ugens.Init) error {
	e.find = builtin.HostOf(c).AnyTable()
	return nil
}

func (e *editor) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Args {
		e.args[i] = b.At(i, 0)
	}
	for n, i := range e.tableArgs {
		if e.tables[n] = e.find.at(b, i, 0); e.tables[n] == nil {
			return
		}
	}
	if err := e.apply(e.tables[:], e.args[:]); err != nil {
		b.Fail("%w", err)
	}
}

func copyTable(tables []*ugens.Table, _ []float64) error {
	for to := tables[0].Data[:tables[0].Len()]; len(to) > 0; {
		to = to[copy(to, tables[1].Data):]
	}
	return nil
}

func copyGuard(tables []*ugens.Table, _ []float64) error {
	tables[0].Data[tables[0].Len()] = tables[0].Data[0]
	return nil
}

func mix(tables []*ugens.Table, args []float64) error {
	for _, i := range [...]int{1, 2, 4, 7} {
		if !(math.Abs(args[i]) <= gen.MaxPoints) {
			return fmt.Errorf("%g is too large for a length or an offset in a table", args[i])
		}
	}
	length, direction := int(math.Floor(args[2])), 1
	if length < 0 {
		direction = -1
	}
	for i := 0; i != length; i += direction {
		point := func(t *ugens.Table, offset float64) *float64 {
			return &t.Data[simd.Modulo(int(offset)+i, t.Len())]
		}
		*point(tables[0], args[1]) = float64(*point(tables[1], args[4])*args[5]) + float64(*point(tables[2], args[7])*args[8])
	}
	return nil
}
