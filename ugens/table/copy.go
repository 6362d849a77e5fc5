package table

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	twoTables = "ia ftgen 0, 0, 64, 10, 1\nib ftgen 0, 0, 32, 7, 1, 32, -1\n"
	playFirst = "\nout oscili:a(.4, 220, ia)"
)

func init() {
	edit{args: "kdft, ksft", tableArgs: []int{0, 1}, apply: copyTable}.declare("tablecopy", "tableicopy",
		"Fills one table from another, which is repeated, guard point and all, if it is shorter",
		"xdft: the table to fill; its guard point stays as it is\nxsft: the table to read", twoTables+"%s ia, ib"+playFirst)
	edit{args: "kfn", tableArgs: []int{0}, apply: copyGuard}.declare("tablegpw", "tableigpw",
		"Sets the guard point of a table to its first point", "xfn: the table", twoTables+"tableiw 1, 0, ia\n%s ia"+playFirst)
	edit{args: "kdft, kdoff, klen, ks1ft, ks1off, ks1g, ks2ft, ks2off, ks2g", tableArgs: []int{0, 3, 6}, apply: mix}.declare("tablemix", "tableimix",
		"Writes the weighted sum of two tables into a third", `
		xdft: the table to write
		xlen: the number of points; a negative one runs backwards
		xs1ft, xs2ft: the tables to read
		xdoff, xs1off, xs2off: the point at which to start in that table; each index wraps round
		xs1g, xs2g: the gain of that table`,
		twoTables+"%s ia, 8, 40, ib, 0, .5, ib, 5, .3"+playFirst)
}

func copyTable(tables []*ugens.Table, _ []float64) (float64, error) {
	for to := tables[0].Data[:tables[0].Len()]; len(to) > 0; {
		to = to[copy(to, tables[1].Data):]
	}
	return 0, nil
}

func copyGuard(tables []*ugens.Table, _ []float64) (float64, error) {
	tables[0].Data[tables[0].Len()] = tables[0].Data[0]
	return 0, nil
}

func mix(tables []*ugens.Table, args []float64) (float64, error) {
	for _, i := range [...]int{1, 2, 4, 7} {
		if !(math.Abs(args[i]) <= gen.MaxPoints) {
			return 0, fmt.Errorf("%g is too large for a length or an offset in a table", args[i])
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
	return 0, nil
}
