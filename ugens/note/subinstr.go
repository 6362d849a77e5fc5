package note

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// The compiler puts #nest and the call of the instrument before the units of this file.
func init() {
	const called = "Tinstrument: the number or the name of the instrument to play\nTfields: its p4 and on; p2 and p3 are the caller's"
	builtin.Declare(builtin.Opcode{
		Name: "subinstr", Family: family, Doc: "Plays another instrument within this note, and gives what that sends to the output channels.",
		Params:  "asig1, asig: its output, a channel each; silent beyond nchnls\n" + called,
		Example: playing("asig subinstr 2, 220\nout asig * linen:a(1, .1, p3, .1)"),
		Forms:   []builtin.Form{{Signature: "asig1, asig... <- Tinstrument, Tfields...", Effects: builtin.UsesBus, New: ugens.New[nestedOutput]}},
	}, builtin.Opcode{
		Name: "subinstrinit", Family: family, Doc: "Runs the init pass of another instrument within this note's.",
		Params:  called,
		Example: "gicps init 0\ninstr 1\nsubinstrinit 2, 660\nout oscili:a(.2, gicps)\nendin\ninstr 2\ngicps = p4\nendin",
		Forms:   []builtin.Form{{Signature: "<- Tinstrument, Tfields...", Once: func(*ugens.Init) error { return nil }}},
	}, builtin.Opcode{
		Name:  "#nest",
		Forms: []builtin.Form{{Signature: "<- Tinstrument, Tfields...", Once: nest}},
	})
}

func nest(c *ugens.Init) error {
	host, args := builtin.HostOf(c), builtin.Setup(c).Args
	number, err := instrumentNumber(host, &args[0])
	if err != nil {
		return err
	}
	if number = math.Trunc(number); !host.Defines(number) {
		return fmt.Errorf("the orchestra has no instr %s", strconv.FormatFloat(number, 'g', -1, 64))
	}
	var s sender
	s.gather(args[1:])
	start, _ := host.P(2)
	duration, _ := host.P(3)
	if s.fields.P = slices.Insert(s.fields.P, 0, number, start, duration); s.fields.Strings != nil {
		s.fields.Strings = slices.Insert(s.fields.Strings, 0, "", "", "")
	}
	host.Nest(s.fields)
	return nil
}

type nestedOutput struct{ ports []builtin.Port }

func (n *nestedOutput) Init(c *ugens.Init) error {
	n.ports = n.ports[:0]
	for i := range c.Channels {
		n.ports = append(n.ports, builtin.HostOf(c).Port(builtin.Address{Space: builtin.Nested, Index: i}, builtin.Reads|builtin.Clears))
	}
	return nil
}

func (n *nestedOutput) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Results {
		if i < len(n.ports) {
			n.ports[i].Read(b, b.Out(i))
		} else {
			clear(b.Out(i))
		}
	}
	for _, port := range n.ports {
		port.Clear(b)
	}
}
