package table

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const sliceParams = `
	xstart: the first point, from 0
	xend: the point before which to stop; 0 for the end of the table, and a negative one counts back from there
	xstep: the points from each to the next, from 1`

func init() {
	set := edit{args: "kfn, kvalue, kstart=0, kend=0, kstep=1", tableArgs: []int{0}, apply: setSlice}
	builtin.Declare(builtin.Opcode{
		Name: "ftset", Family: family,
		Doc:     "Sets a slice of a table to one value: at init time if all arguments are i-values, and otherwise in every period.",
		Params:  "xfn: the table\nxvalue: the value" + sliceParams,
		Example: exampleWave + "ftset iwave, 0, 10, -20, 2\nout poscil:a(.4, 220, iwave)",
		Forms:   []builtin.Form{set.once(), set.playing()},
	})
	edit{args: "ksource, kdest, kstart=0, kend=0, kstep=1", tableArgs: []int{1, 0}, apply: copySlice}.declare("ftslice", "ftslicei",
		"Copies a slice of a table to the start of another, as far as that reaches",
		"xsource: the table to read\nxdest: the table to write"+sliceParams, twoTables+"%s ib, ia, 4, 28, 2"+playFirst)
}

// slice returns the start, the end and the step that three arguments give for a table.
func slice(t *ugens.Table, args []float64) (start, end, stride int, err error) {
	start, end, stride = step.Whole(args[0]), step.Whole(args[1]), step.Whole(args[2])
	if end <= 0 {
		end += t.Len()
	}
	if start < 0 || stride < 1 {
		err = fmt.Errorf("a slice must start at 0 or later and step by at least 1, not at %g and by %g", args[0], args[2])
	}
	return start, min(end, t.Len()), stride, err
}

func setSlice(tables []*ugens.Table, args []float64) (float64, error) {
	start, end, stride, err := slice(tables[0], args[2:])
	for i := start; i < end && err == nil; i += stride {
		tables[0].Data[i] = args[1]
	}
	return 0, err
}

func copySlice(tables []*ugens.Table, args []float64) (float64, error) {
	start, end, stride, err := slice(tables[1], args[2:])
	for n, i := 0, start; i < end && n < tables[0].Len() && err == nil; n, i = n+1, i+stride {
		tables[0].Data[n] = tables[1].Data[i]
	}
	return 0, err
}
