package vector

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		ends = `
			ifnout: the table for the result
			ifn1: the table with the first vector
			ifn2: the table with the vector that the first segment reaches` + elementsParam
		timed  = ends + "\nidur: the seconds that the first segment takes; a segment of 0 jumps to its table and ends the path\nimore: further durations and tables"
		args   = "ifnout, ielements, ifn1, idur, ifn2, imore..."
		tables = chords + "ic ftgen 0, 0, 4, -2, 262, 330, 392, 523\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "vlinseg", Family: family, Params: timed,
		Doc:     "Moves a vector in straight lines through the vectors of other tables, and then holds the last.",
		Example: tables + "vlinseg ia, 4, ib, .3, ic, .5, ib" + chord,
		Forms:   writing(args, ugens.New[timedPath]),
	}, builtin.Opcode{
		Name: "vexpseg", Family: family, Params: timed,
		Doc:     "Moves a vector through the vectors of other tables, and then holds the last. Despite the name, each segment follows the square of its time, so values may be 0.",
		Example: tables + "vexpseg ia, 4, ib, .3, ic, .5, ib" + chord,
		Forms:   writing(args, func() ugens.Unit { return &timedPath{squared: true} }),
	}, builtin.Opcode{
		Name: "vphaseseg", Family: family,
		Doc: "Sets a vector to a place on a path of straight lines through the vectors of other tables.",
		Params: ends + `
			kphase: the place, from 0 up to 1, where it wraps; below 0 it counts as 0
			idist: the length of the first segment, above 0, relative to the others
			imore: further lengths and tables`,
		Example: tables + "vphaseseg phasor:k(1.5), ia, 4, ib, 1, ic, 3, ib" + chord,
		Forms:   writing("kphase, ifnout, ielements, ifn1, idist, ifn2, imore...", ugens.New[scannedPath]),
	})
}

// path is a chain of vectors, with a length from each to the next.
type path struct {
	operands
	out     vector
	corners []vector
	lengths []float64
}

// open reads the arguments from first on: the result, the count, and tables with lengths between them.
func (p *path) open(c *ugens.Init, first int) error {
	*p = path{}
	args := len(builtin.Setup(c).Args)
	if (args-first)%2 == 0 {
		return errors.New("the last length has no table after it")
	}
	n := p.count(c, first+1)
	p.out, p.corners = p.write(c, first, n), []vector{p.read(c, first+2, n)}
	for i := first + 3; i < args; i += 2 {
		if !(c.Float(i) >= 0) || math.IsInf(c.Float(i), 0) {
			return fmt.Errorf("a segment cannot have the length %g", c.Float(i))
		}
		p.lengths, p.corners = append(p.lengths, c.Float(i)), append(p.corners, p.read(c, i+1, n))
	}
	return p.err
}

// place sets the result to the fraction t of a segment, or past the last to its end.
func (p *path) place(segment int, t float64) {
	if segment == len(p.lengths) {
		copy(p.out.points(), p.corners[len(p.corners)-1].points())
	} else {
		blend(p.out.points(), p.corners[segment].points(), p.corners[segment+1].points(), t)
	}
}

// timedPath counts down the periods of a segment, as Csound does: their number is rounded, and the
// segment's time is that of its last whole period less the count.
type timedPath struct {
	path
	squared  bool
	segment  int
	left, kr float64
}

func (u *timedPath) Init(c *ugens.Init) error {
	if err := u.open(c, 0); err != nil {
		return err
	}
	if end := slices.Index(u.lengths, 0); end >= 0 {
		u.lengths, u.corners = u.lengths[:end], u.corners[:end+2]
	}
	u.segment, u.kr = 0, c.KR()
	u.left = u.periods()
	return nil
}

func (u *timedPath) periods() float64 {
	if u.segment == len(u.lengths) {
		return math.Inf(1)
	}
	return math.Round(u.lengths[u.segment] * u.kr)
}

func (u *timedPath) Process(b *ugens.Block) {
	for u.left < 0 {
		u.segment++
		u.left = u.periods() - 1
	}
	t := 0.0
	if u.segment < len(u.lengths) {
		periods := u.lengths[u.segment] * u.kr
		t = max(math.Floor(periods)-u.left, 0) / periods
	}
	if u.left--; u.squared {
		t *= t
	}
	if u.hold(b) {
		u.place(u.segment, t)
	}
}

type scannedPath struct {
	path
	total float64
}

func (u *scannedPath) Init(c *ugens.Init) error {
	err := u.open(c, 1)
	u.total = 0
	for _, length := range u.lengths {
		u.total += length
	}
	return err
}

func (u *scannedPath) Process(b *ugens.Block) {
	if !u.hold(b) {
		return
	}
	phase := max(b.At(0, 0), 0)
	left := (phase - math.Floor(phase)) * u.total
	for segment, length := range u.lengths {
		if left < length {
			u.place(segment, left/length)
			return
		}
		left -= length
	}
	u.place(len(u.lengths), 0)
}
