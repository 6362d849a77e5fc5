package scanned

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/delayline"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "scans", Aliases: []string{"xscans"}, Family: family,
		Doc: "Reads the masses of scanu or scanu2 along a path, as one cycle of a wave.",
		Params: `
			ares: the wave
			kamp: the factor on the positions, in any unit
			kfreq: the readings a second
			ifn: a table with the path: the numbers of masses, from 0
			id: the number of the network
			iorder: the interpolation along the path: 1 none, 2 linear, any other cubic`,
		Example: fmt.Sprintf(stringExample, "scanu", ".3") + "out scans(.4, expon:k(110, 1, 220), ipath, 1, 2)",
		Forms:   []builtin.Form{{Signature: "ares <- kamp, kfreq, ifn, id, iorder=0", New: ugens.New[scanner], Effects: builtin.Conducts}},
	}, builtin.Opcode{
		Name: "scanmap", Aliases: []string{"xscanmap"}, Family: family,
		Doc: "Gives the position and the velocity of one mass of scanu or scanu2.",
		Params: `
			kpos, kvel: the position, and its change in a step
			iscan: the number of the network
			kamp, kvamp: the factors on the position and on the velocity
			iwhich: the number of the mass, from 0`,
		Example: fmt.Sprintf(stringExample, "scanu", ".3") + "kpos, kvel scanmap 1, 100, 1, 8\nout oscili:a(.5, 440 + kpos)",
		Forms:   []builtin.Form{{Signature: "kpos, kvel <- iscan, kamp, kvamp, iwhich=0", New: ugens.New[probe], Effects: builtin.Conducts}},
	})
}

func findNetwork(c *ugens.Init, id float64) (*network, error) {
	if found := networks(c)[math.Floor(id)]; found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("no scanu has made a network with id %g", id)
}

// mass returns the mass that a number names.
func (n *network) mass(number float64) (int, error) {
	if !(number >= 0 && number < float64(len(n.x))) {
		return 0, fmt.Errorf("there is no mass %g: they run from 0 to %d", number, len(n.x)-1)
	}
	return int(number), nil
}

type scanner struct {
	network          *network
	path             []float64 // with one more point before it and two after
	order, phase, sr float64
}

func (s *scanner) Init(c *ugens.Init) (err error) {
	*s = scanner{order: c.Float(4), sr: c.SR}
	if s.network, err = findNetwork(c, c.Float(3)); err != nil {
		return err
	}
	table, err := c.Table(c.Float(2))
	if err != nil {
		return err
	}
	n := table.Len()
	if s.path, err = c.Alloc(float64(n+3), "the path"); err != nil {
		return err
	}
	for i := range s.path {
		s.path[i] = table.Data[(i+n-1)%n]
		if _, err = s.network.mass(s.path[i]); err != nil {
			return err
		}
	}
	return nil
}

func (s *scanner) Process(b *ugens.Block) {
	out, n, amp, step, last := b.Out(0), s.network, b.At(0, 0), b.At(1, 0)/s.sr, len(s.path)-4
	for i := range out {
		place, moved := s.phase*float64(last+1), min((n.since+float64(i))/n.interval, 1)
		point := min(int(place), last)
		var y [4]float64
		for j, mass := range s.path[point : point+4] {
			// The network may have been made again, with fewer masses.
			y[j] = n.at(min(int(mass), len(n.x)-1), moved)
		}
		switch past := place - float64(point); s.order {
		case 1:
			out[i] = amp * y[1]
		case 2:
			out[i] = amp * delayline.Linear(y[1], y[2], past)
		default:
			out[i] = amp * delayline.Cubic(y[0], y[1], y[2], y[3], past)
		}
		s.phase = scan.Fraction(s.phase + step)
	}
}

type probe struct {
	network *network
	mass    int
}

func (p *probe) Init(c *ugens.Init) (err error) {
	if p.network, err = findNetwork(c, c.Float(0)); err != nil {
		return err
	}
	p.mass, err = p.network.mass(c.Float(3))
	return err
}

func (p *probe) Process(b *ugens.Block) {
	mass := min(p.mass, len(p.network.x)-1)
	b.Out(0)[0], b.Out(1)[0] = p.network.x[mass]*b.At(1, 0), p.network.v[mass]*b.At(2, 0)
}
