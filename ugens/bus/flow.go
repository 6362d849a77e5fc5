package bus

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "connect", Family: family, Example: flowExample("outleta \"out\", oscili:a(.3, 440)", "out inleta(\"in\")"),
		Doc: "Joins an outlet of one instrument to an inlet of another, for notes that start afterwards. An inlet gives the sum of all " +
			"notes that are connected to it; what comes from a later instrument or statement is a control period late.",
		Params: `
			Tsource, Tsink: the instruments that send and that receive, by name or number
			Soutlet, Sinlet: the names of the outlet and of the inlet
			igain: should be 1; as in Csound, any other value changes nothing, and it draws a warning`,
		Forms: []builtin.Form{{Signature: "<- Tsource, Soutlet, Tsink, Sinlet, igain=1", Effects: builtin.Conducts, Once: connect}},
	})
}

// flowExample returns an orchestra in which instrument 1 sends to one that is always on.
func flowExample(send, receive string) string {
	return "connect \"Voice\", \"out\", \"Master\", \"in\"\nschedule \"Voice\", 0, .2\nschedule \"Master\", 0, .2\ninstr 1\nendin\n" +
		"instr Voice\n" + send + "\nendin\ninstr Master\n" + receive + "\nendin"
}

// terminal is an inlet or an outlet of an instrument.
type terminal struct {
	instrument int
	name       string
}

// terminalOf returns the terminal that argument 0 names in the note's own instrument.
func terminalOf(c *ugens.Init) terminal {
	p1, _ := builtin.HostOf(c).P(1)
	return terminal{int(p1), c.Text(0)}
}

// graph holds the connections of a piece.
type graph struct {
	sync.Mutex // a reinit may look, on any thread
	sinks      map[terminal][]terminal
	read       map[builtin.Address]bool // the sums that some inlet has read
}

func graphOf(c *ugens.Init) *graph {
	g, _ := builtin.HostOf(c).Shared("signal flow", func() (any, error) {
		return &graph{sinks: map[terminal][]terminal{}, read: map[builtin.Address]bool{}}, nil
	})
	return g.(*graph)
}

func connect(c *ugens.Init) error {
	var ends [2]terminal
	for i := range ends {
		number, err := instrumentNumber(c, 2*i)
		if err != nil {
			return err
		}
		ends[i] = terminal{number, c.Text(2*i + 1)}
	}
	if c.Float(4) != 1 {
		c.Warn("the gain of connect has no effect; scale the signal at its outlet")
	}
	g := graphOf(c)
	g.Lock()
	defer g.Unlock()
	if !slices.Contains(g.sinks[ends[0]], ends[1]) {
		g.sinks[ends[0]] = append(g.sinks[ends[0]], ends[1])
		builtin.HostOf(c).Keep(float64(entryBytes+len(ends[0].name)+len(ends[1].name)), "the connection")
	}
	return nil
}

// instrumentNumber returns the instrument that an argument names, or -1, which no note has, if the orchestra lacks it.
func instrumentNumber(c *ugens.Init, arg int) (int, error) {
	if builtin.Setup(c).Kind(arg) != wire.S {
		if number := c.Float(arg); !(number >= 0 && number <= math.MaxInt32) {
			return 0, fmt.Errorf("%g cannot be the number of an instrument", number)
		}
		return int(c.Float(arg)), nil
	}
	if number, err := strconv.Atoi(c.Text(arg)); err == nil {
		return number, nil
	}
	number, err := builtin.HostOf(c).Instrument(c.Text(arg))
	if err != nil {
		c.Warn("there is no instrument %q, so this connection carries nothing", c.Text(arg))
		return -1, nil //nolint:nilerr // pieces keep the connections of instruments that they have dropped
	}
	return int(number), nil
}

// sinksOf returns the inlets that the outlet of argument 0 feeds.
func sinksOf(c *ugens.Init) []terminal {
	g := graphOf(c)
	g.Lock()
	defer g.Unlock()
	return g.sinks[terminalOf(c)]
}

// firstToRead reports whether no inlet has asked for a sum before.
func (g *graph) firstToRead(sum builtin.Address) bool {
	g.Lock()
	defer g.Unlock()
	before := g.read[sum]
	g.read[sum] = true
	return !before
}
