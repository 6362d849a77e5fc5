package vector

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(axes int, space, args, example string) {
		builtin.Declare(builtin.Opcode{
			Name: fmt.Sprint("hvs", axes), Family: family,
			Doc: "Hyper-vectorial synthesis: sets a vector of parameters by interpolating among snapshots that stand " + space + ".",
			Params: `
				kx, ky, kz: the place along an axis, from 0 to 1
				iparms: the number of parameters in a snapshot
				inx, iny, inz: the number of nodes along an axis, from 2
				ifnout: the table for the parameters
				ifnplaces: a table with the number of the snapshot at each node, from 0; x runs fastest
				ifnsnaps: the table with the snapshots, one after another
				ifnconfig: 0, or a table with a value for each parameter: -1 leaves it alone, 0 interpolates it linearly, and any other is a table that shapes the way from node to node, from 0 to 1`,
			Example: chords + "iplaces ftgen 0, 0, 8, -2, 0, 1, 2, 1, 2, 0, 0, 1\n" +
				"isnaps ftgen 0, 0, -12, -2, 220, 275, 330, 440, 196, 294, 392, 494, 262, 330, 392, 523\n" + example + ", ia, iplaces, isnaps" + chord,
			Forms: writing(args+", ifnout, ifnplaces, ifnsnaps, ifnconfig=0", func() ugens.Unit { return &lattice{axes: axes} }),
		})
	}
	declare(1, "on a line", "kx, iparms, inx", "hvs1 phasor:k(1), 4, 5")
	declare(2, "on a grid", "kx, ky, iparms, inx, iny", "hvs2 phasor:k(1), phasor:k(3), 4, 4, 2")
	declare(3, "in a cube", "kx, ky, kz, iparms, inx, iny, inz", "hvs3 phasor:k(1), phasor:k(3), phasor:k(2), 4, 2, 2, 2")
}

const maxAxes = 3

type lattice struct {
	operands
	axes               int
	nodes              [maxAxes]int
	out, places, snaps vector
	shapes             []*ugens.Table // by parameter; nil for a straight line
	ignored            []bool
}

func (u *lattice) Init(c *ugens.Init) error {
	u.operands = operands{}
	n, all, tables := u.count(c, u.axes), 1, 2*u.axes+1
	for axis := range u.axes {
		if u.nodes[axis] = u.count(c, u.axes+1+axis); u.nodes[axis] < 2 {
			return fmt.Errorf("an axis needs at least 2 nodes, not %g", c.Float(u.axes+1+axis))
		}
		all = min(all*u.nodes[axis], 1<<31)
	}
	if u.out, u.places, u.snaps = u.write(c, tables, n), u.read(c, tables+1, all), u.read(c, tables+2, n); u.err != nil {
		return u.err
	}
	if err := builtin.HostOf(c).Reserve(9*float64(n), "the parameters"); err != nil {
		return err
	}
	if u.shapes, u.ignored = make([]*ugens.Table, n), make([]bool, n); c.Float(tables+3) == 0 {
		return nil
	}
	config := u.read(c, tables+3, n)
	for i := 0; i < n && u.err == nil; i++ {
		if kind := config.points()[i]; kind > 0 {
			u.shapes[i] = u.open(c.Table, kind, 0).table
		} else {
			u.ignored[i] = kind < 0
		}
	}
	return u.err
}

// weights returns the share of each corner of a cell. Bit a of a corner's index is set at the far end of axis a.
func (u *lattice) weights(fractions [maxAxes]float64, shape *ugens.Table) (weights [1 << maxAxes]float64) {
	weights[0] = 1
	for axis, t := range fractions[:u.axes] {
		if shape != nil {
			x := t * float64(shape.Len())
			point := min(int(x), shape.Len()-1)
			t = simd.Between(shape.Data, point, x-float64(point))
		}
		for near := range 1 << axis {
			weights[near], weights[near|1<<axis] = weights[near]*(1-t), weights[near]*t
		}
	}
	return weights
}

func (u *lattice) Process(b *ugens.Block) {
	if !u.hold(b) {
		return
	}
	var fractions [maxAxes]float64
	var corners [1 << maxAxes]int // their nodes, and then where their snapshots start
	for axis, stride := 0, 1; axis < u.axes; axis, stride = axis+1, stride*u.nodes[axis] {
		x := limit(b.At(axis, 0), 0, 1) * float64(u.nodes[axis]-1)
		cell := min(int(x), u.nodes[axis]-2)
		fractions[axis] = x - float64(cell)
		for near := range 1 << axis {
			corners[near], corners[near|1<<axis] = corners[near]+cell*stride, corners[near]+(cell+1)*stride
		}
	}
	out, snaps, used := u.out.points(), u.snaps.table.Data, corners[:1<<u.axes]
	for i, node := range used {
		snapshot := u.places.points()[node]
		if !(snapshot > -1 && snapshot < 1<<31) || (int(snapshot)+1)*len(out) > len(snaps) {
			b.Fail("table %d has no snapshot %g", u.snaps.table.Number, snapshot)
			return
		}
		used[i] = int(snapshot) * len(out)
	}
	straight := u.weights(fractions, nil)
	for i := range out {
		weights := &straight
		if u.ignored[i] {
			continue
		} else if u.shapes[i] != nil {
			shaped := u.weights(fractions, u.shapes[i])
			weights = &shaped
		}
		sum := 0.0
		for corner, start := range used {
			sum += float64(weights[corner] * snaps[start+i])
		}
		out[i] = sum
	}
}
