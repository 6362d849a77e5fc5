package vector

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	const (
		args   = "ktrig, kreinit, ifnout, ifninit, ifnrule, ielements"
		params = `
			ktrig: if not 0, the table moves on to the next generation; it holds zeros until the first
			kreinit: if not 0, the next generation is the first again
			ifnout: the table for the cells
			ifninit: the table with the first generation
			ielements: the number of cells, which form a ring`
		tables = "icells ftgen 0, 0, 8, -2, 0\nifirst ftgen 0, 0, 8, -2, 0, 0, 0, 1\n"
		play   = "\nout table:k(2, icells) * poscil:a(.1, 330) + table:k(3, icells) * poscil:a(.1, 440) + table:k(5, icells) * poscil:a(.1, 550)"
	)
	builtin.Declare(builtin.Opcode{
		Name: "cell", Family: family,
		Doc:     "An elementary cellular automaton: a row of cells, each 0 or 1, whose next state depends on itself and its two neighbours.",
		Params:  params + "\nifnrule: a table with the next state at point 4 left + 2 self + right: the eight bits of Wolfram's rule, from the lowest",
		Example: tables + "irule ftgen 0, 0, 8, -2, 0, 1, 1, 1, 1, 0, 0, 0\ncell metro:k(16), 0, icells, ifirst, irule, 8" + play,
		Forms:   writing(args, ugens.New[automaton]),
	}, builtin.Opcode{
		Name: "vcella", Family: family,
		Doc: "A totalistic cellular automaton: a row of cells, whose next state depends on the sum of each with its neighbours.",
		Params: params + `
			ifnrule: a table with the next state for each sum
			irulelen: the number of rules, from 1; a sum wraps round to 0 there
			iradius: the neighbours on each side: 1 or 2`,
		Example: tables + "irule ftgen 0, 0, 4, -2, 0, 2, 1, 3\nvcella metro:k(16), 0, icells, ifirst, irule, 8, 4" + play,
		Forms:   writing(args+", irulelen, iradius=1", func() ugens.Unit { return &automaton{totalistic: true} }),
	})
}

type automaton struct {
	operands
	totalistic       bool
	radius           int
	out, first, rule vector
	generations      [2][]float64
	next             int       // the generation that the next trigger shows
	padded           []float64 // the cells with two neighbours at each end
}

func (u *automaton) Init(c *ugens.Init) error {
	u.operands, u.radius = operands{}, 1
	n, rules := u.count(c, 5), 8
	if u.totalistic {
		if rules, u.radius = u.count(c, 6), step.Whole(c.Float(7)); rules < 1 || u.radius < 1 || u.radius > 2 {
			return fmt.Errorf("it needs at least one rule and a radius of 1 or 2, not %g and %g", c.Float(6), c.Float(7))
		}
	}
	u.out, u.first, u.rule = u.write(c, 2, n), u.read(c, 3, n), u.read(c, 4, rules)
	u.generations, u.next = [2][]float64{u.alloc(c, float64(n)), u.alloc(c, float64(n))}, 0
	if u.padded = u.alloc(c, float64(n+4)); u.err == nil {
		copy(u.generations[0], u.first.points())
	}
	return u.err
}

func (u *automaton) Process(b *ugens.Block) {
	if !u.hold(b) || u.out.n == 0 {
		return
	}
	if b.At(1, 0) != 0 {
		u.next = 0
		copy(u.generations[0], u.first.points())
	}
	if b.At(0, 0) != 0 {
		u.evolve(u.generations[1-u.next], u.generations[u.next])
		u.next = 1 - u.next
	}
	copy(u.out.points(), u.generations[1-u.next])
}

func (u *automaton) evolve(children, cells []float64) {
	n, row, rule := len(cells), u.padded, u.rule.points()
	copy(row[2:], cells)
	row[0], row[1], row[n+2], row[n+3] = cells[simd.Modulo(-2, n)], cells[n-1], cells[0], cells[1%n]
	for i := range cells {
		left, self, right := row[i+1], row[i+2], row[i+3]
		index := left + self + right
		switch {
		case !u.totalistic:
			index = 4*left + 2*self + right
		case u.radius == 2 && i == 1: // as in Csound, it has the far neighbour of cell 0
			index += row[0] + row[i+4]
		case u.radius == 2:
			index += row[i] + row[i+4]
		}
		children[i] = rule[simd.Modulo(step.Whole(index), len(rule))]
	}
}
