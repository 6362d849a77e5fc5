// Package bus holds the opcodes that move signals between notes, in and out.
package bus

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family     = "buses"
	tone       = "asig oscili .3, 440\n"
	entryBytes = 128 // about what an entry in a map takes, beside its text
)

func init() {
	const (
		one     = "asig: the signal, with 0dbfs for full scale"
		several = "asig1, asig, asignals: a signal for each channel, with 0dbfs for full scale"
	)
	all := []builtin.Form{
		{Signature: "<- asig1, asig...", Effects: builtin.UsesBus | builtin.Sums, New: func() ugens.Unit { return new(output) }},
		{Signature: "<- asignals[]", Effects: builtin.UsesBus | builtin.Stepped, New: ugens.New[arrayOutput]},
	}
	builtin.Declare(builtin.Opcode{
		Name: "out", Family: "output", Forms: all, Params: several, Example: tone + "out asig",
		Doc: "Adds its signals to the output channels from the first on. Signals beyond nchnls are left out, with a warning.",
	})
	for _, name := range []string{"outs", "outq", "outh", "outo", "outx", "out32", "outc"} {
		builtin.Declare(builtin.Opcode{Name: name, Family: "output", Forms: all, Params: several, Doc: "Adds its signals to the output channels from the first on, as out does.", Example: tone + name + " asig"})
	}
	for _, name := range []string{"outs1", "outs2", "outq1", "outq2", "outq3", "outq4"} {
		channel := int(name[4] - '0')
		builtin.Declare(builtin.Opcode{
			Name: name, Family: "output", Params: one, Doc: "Adds a signal to output channel " + name[4:] + ".",
			Example: "nchnls = 4\ninstr 1\n" + tone + name + " asig\nendin",
			Forms:   []builtin.Form{{Signature: "<- asig", Effects: builtin.UsesBus, New: func() ugens.Unit { return &output{only: channel} }}},
		})
	}
	builtin.Declare(builtin.Opcode{
		Name: "outall", Params: one, Family: "output", Doc: "Adds one signal to every output channel.", Example: tone + "outall asig",
		Forms: []builtin.Form{{Signature: "<- asig", Effects: builtin.UsesBus, New: ugens.New[outputAll]}},
	}, builtin.Opcode{
		Name: "outch", Family: "output", Example: tone + "outch 1, asig",
		Params: one + "\nkchannel: its channel, from 1\nxmore: further pairs of a channel and a signal",
		Doc:    "Adds signals to the output channels that are named before each, from 1. A channel beyond nchnls is left out.",
		Forms:  []builtin.Form{{Signature: "<- kchannel, asig, xmore...", Effects: builtin.UsesBus, New: ugens.New[outputByChannel]}},
	}, builtin.Opcode{
		Name: "outrg", Family: "output", Example: tone + "outrg 1, asig", Params: several + "\nkfirst: the channel of the first signal, from 1",
		Doc:   "Adds signals to a run of output channels. A channel beyond nchnls is left out.",
		Forms: []builtin.Form{{Signature: "<- kfirst, asig1, asig...", Effects: builtin.UsesBus, New: ugens.New[outputRange]}},
	}, builtin.Opcode{
		Name: "monitor", Family: "output", Params: several, Doc: "Gives what has been sent to each output channel so far in this period.",
		Example: tone + "out asig\nasofar monitor\nout asofar * .5",
		Forms:   readerForms(builtin.Output),
	})
}

// channels opens the first count buses of a space.
func channels(c *ugens.Init, ports []builtin.Port, space builtin.Space, count int, access builtin.Access) []builtin.Port {
	ports = ports[:0]
	for i := range count {
		ports = append(ports, builtin.HostOf(c).Port(builtin.Address{Space: space, Index: i}, access))
	}
	return ports
}

type output struct {
	only  int // the one channel, from 1; 0 for all in order
	ports []builtin.Port
	room  [2]builtin.Port
}

func (o *output) Init(c *ugens.Init) error {
	switch {
	case o.only > c.Channels:
		return fmt.Errorf("there is no output channel %d: nchnls is %d", o.only, c.Channels)
	case o.only > 0:
		o.ports = append(o.room[:0], builtin.HostOf(c).Port(builtin.Address{Space: builtin.Output, Index: o.only - 1}, builtin.Adds))
		return nil
	case len(builtin.Setup(c).Args) > c.Channels:
		c.Warn("%d signals go out here but nchnls is %d, so the rest are not heard", len(builtin.Setup(c).Args), c.Channels)
	}
	o.ports = channels(c, o.room[:], builtin.Output, min(len(builtin.Setup(c).Args), c.Channels), builtin.Adds)
	return nil
}

func (o *output) Process(b *ugens.Block) {
	for i, port := range o.ports {
		port.Add(b, b.In(i))
	}
}

type outputAll struct{ ports []builtin.Port }

func (o *outputAll) Init(c *ugens.Init) error {
	o.ports = channels(c, o.ports, builtin.Output, c.Channels, builtin.Adds)
	return nil
}

func (o *outputAll) Process(b *ugens.Block) {
	for _, port := range o.ports {
		port.Add(b, b.In(0))
	}
}

type arrayOutput struct {
	outputAll
	signals recording.Inputs
}

func (o *arrayOutput) Init(c *ugens.Init) error {
	o.signals.Open(c, 0)
	return o.outputAll.Init(c)
}

func (o *arrayOutput) Process(b *ugens.Block) {
	for i, port := range o.ports[:min(len(o.ports), o.signals.Len())] {
		port.Add(b, o.signals.At(b, i))
	}
}

type outputByChannel struct{ choices []choice[builtin.Port] }

func (o *outputByChannel) Init(c *ugens.Init) error {
	if len(builtin.Setup(c).Args)%2 != 0 {
		return fmt.Errorf("outch takes pairs of a channel and a signal, but has %d arguments", len(builtin.Setup(c).Args))
	}
	o.choices = make([]choice[builtin.Port], len(builtin.Setup(c).Args)/2)
	for i := range o.choices {
		if builtin.Setup(c).Kind(2*i) == wire.A {
			return fmt.Errorf("argument %d of outch is a channel, and cannot be an audio signal", 2*i+1)
		}
		o.choices[i].bias = 0.5
		openOutputs(&o.choices[i], c, 2*i, 0)
	}
	return nil
}

func (o *outputByChannel) Process(b *ugens.Block) {
	for i := range o.choices {
		addTo(&o.choices[i], b, b.In(2*i+1))
	}
}

// openOutputs lets an argument pick among the output channels from lowest on. Channel 0 is the first too.
func openOutputs(ch *choice[builtin.Port], c *ugens.Init, arg, lowest int) {
	ch.open(c, arg, lowest, c.Channels+1, func(channel int, sometimes builtin.Access) builtin.Port {
		return builtin.HostOf(c).Port(builtin.Address{Space: builtin.Output, Index: max(channel-1, 0)}, builtin.Adds|sometimes)
	})
}

func addTo(ch *choice[builtin.Port], b *ugens.Block, x []float64) {
	ch.each(b, func(port builtin.Port, ok bool, lo, hi int) {
		if ok {
			port.Add(b, x[lo:hi])
		}
	})
}

type outputRange struct{ choices []choice[builtin.Port] }

func (o *outputRange) Init(c *ugens.Init) error {
	o.choices = make([]choice[builtin.Port], len(builtin.Setup(c).Args)-1)
	for i := range o.choices {
		o.choices[i].bias = float64(i)
		openOutputs(&o.choices[i], c, 0, 1)
	}
	return nil
}

func (o *outputRange) Process(b *ugens.Block) {
	for i := range o.choices {
		addTo(&o.choices[i], b, b.In(i+1))
	}
}
