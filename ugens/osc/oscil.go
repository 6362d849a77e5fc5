package osc

import (
	"errors"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	forms := func(lookup scan.Lookup) []builtin.Form {
		unit := func() ugens.Unit { return &oscil{lookup: lookup} }
		forms := append(bothRates("ifn=-1, iphs=0", unit), bothRates("iwave[], iphs=0", unit)...)
		for i := range forms {
			forms[i].Modulated = 1
		}
		return forms
	}
	builtin.Declare(builtin.Opcode{
		Name: "oscil", Family: family, Forms: forms(scan.Truncating),
		Doc:     "Cycles through a table, a sine by default, without interpolation.",
		Params:  tableParams,
		Resumes: "iphs<0",
		Example: "kvibrato oscil 6, 5\nout oscil:a(.5, 440 + kvibrato)",
	}, builtin.Opcode{
		Name: "oscili", Family: family, Forms: forms(scan.Linear),
		Doc:     "Cycles through a table, a sine by default, with linear interpolation.",
		Params:  tableParams,
		Resumes: "iphs<0",
		Example: "iwave ftgen 0, 0, 1024, 10, 1, .5, .3\nout oscili:a(.5, 220 + oscili:a(300, 110), iwave)",
	}, builtin.Opcode{
		Name: "oscil3", Family: family, Forms: forms(scan.Cubic),
		Doc:     "Cycles through a table, a sine by default, with cubic interpolation.",
		Params:  tableParams,
		Resumes: "iphs<0",
		Example: "iwave ftgen 0, 0, 32, 10, 1\nout oscil3:a(.5, 220, iwave)",
	})
}

// oscil is y = amp table[phase], phase += cps / rate. Steps are rounded at the audio rate and
// truncated at the control rate.
type oscil struct {
	phase  simd.Phase
	table  *ugens.Table
	lookup scan.Lookup
}

func (o *oscil) Init(c *ugens.Init) (err error) {
	o.phase.Tune(c.Rate(), scan.PhaseBits, !builtin.Setup(c).Audio)
	scan.StartPhase(&o.phase.At, c.Float(3))
	if builtin.Setup(c).Args[2].Type.Array {
		o.table, err = tableOf(c, builtin.Setup(c).Args[2].Object.Array.Numbers)
	} else {
		o.table, err = c.Table(c.Float(2))
	}
	return err
}

// tableOf copies one cycle into a table.
func tableOf(c *ugens.Init, points []float64) (*ugens.Table, error) {
	if len(points) == 0 {
		return nil, errors.New("the array that holds the wave is empty")
	}
	data, err := c.Alloc(float64(len(points)+1), "the wave")
	if err != nil {
		return nil, err
	}
	data[copy(data, points)] = points[0]
	return &ugens.Table{Data: data}, nil
}

func (o *oscil) Process(b *ugens.Block) {
	if o.phase.Centre = 0; builtin.Wires(b).Offset != nil {
		o.phase.Centre = builtin.Wires(b).Offset.Data[0]
	}
	table, at := o.table.Data, o.phase.At
	switch {
	case o.lookup == scan.Cubic:
		out := b.Out(0)
		places(out, &o.phase, len(table)-1, scan.Coarse(b, 1))
		readAround(out, table)
		scan.Amplify(b, out, 0)
	case b.N() > 1 && b.Periods() == 1:
		o.phase.ScanOnce(b.Out(0), table, scan.Signal(b, 1), scan.Signal(b, 0), o.lookup == scan.Linear)
	case b.N() > 1:
		scan.Scan(b, &o.phase, table, scan.Coarse(b, 1), o.lookup == scan.Linear)
	case o.lookup == scan.Linear:
		o.phase.At += o.phase.Step(scan.First(b, 1))
		builtin.Wires(b).Results[0].Data[builtin.Wires(b).Own.Lo] = simd.LineAt(table, at) * scan.First(b, 0)
	default:
		o.phase.At += o.phase.Step(scan.First(b, 1))
		builtin.Wires(b).Results[0].Data[builtin.Wires(b).Own.Lo] = simd.PointAt(table, at) * scan.First(b, 0)
	}
}
