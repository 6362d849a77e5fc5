// Package bus holds the opcodes that move signals between notes, in and out.
package bus

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/ugens"
)

const tone = "asig oscili .3, 440\n"

func init() {
	all := []ugens.Form{
		{Signature: "<- asig1, asig...", Effects: ugens.UsesBus | ugens.Sums, New: func() ugens.Unit { return new(output) }},
		{Signature: "<- asignals[]", Effects: ugens.UsesBus | ugens.Stepped, New: ugens.New[arrayOutput]},
	}
	ugens.Declare(ugens.Opcode{
		Name: "out", Family: "output", Forms: all, Example: tone + "out asig",
		Doc: "Adds its signals to the output channels from the first on. Signals beyond nchnls are left out, with a warning.",
	})
	for _, name := range []string{"outs", "outq", "outh", "outo", "outx", "out32", "outc"} {
		ugens.Declare(ugens.Opcode{Name: name, Family: "output", Forms: all, Doc: "The same as out.", Example: tone + name + " asig"})
	}
	for _, name := range []string{"outs1", "outs2", "outq1", "outq2", "outq3", "outq4"} {
		channel := int(name[4] - '0')
		ugens.Declare(ugens.Opcode{
			Name: name, Family: "output", Doc: "Adds a signal to output channel " + name[4:] + ".",
			Example: "nchnls = 4\ninstr 1\n" + tone + name + " asig\nendin",
			Forms:   []ugens.Form{{Signature: "<- asig", Effects: ugens.UsesBus, New: func() ugens.Unit { return &output{only: channel} }}},
		})
	}
	ugens.Declare(ugens.Opcode{
		Name: "outall", Family: "output", Doc: "Adds one signal to every output channel.", Example: tone + "outall asig",
		Forms: []ugens.Form{{Signature: "<- asig", Effects: ugens.UsesBus, New: ugens.New[outputAll]}},
	}, ugens.Opcode{
		Name: "outch", Family: "output", Example: tone + "outch 1, asig",
		Doc:   "Adds signals to the output channels that are named before each, from 1. A channel beyond nchnls is left out.",
		Forms: []ugens.Form{{Signature: "<- kchannel, asig, xmore...", Effects: ugens.UsesBus, New: ugens.New[outputByChannel]}},
	}, ugens.Opcode{
		Name: "monitor", Family: "output", Doc: "Gives what has been sent to each output channel so far in this period.",
		Example: tone + "out asig\nasofar monitor\nout asofar * .5",
		Forms:   readerForms(ugens.Output),
	})
}

// channels opens the first count buses of a space.
func channels(c *ugens.Init, ports []ugens.Port, space ugens.Space, count int, access ugens.Access) []ugens.Port {
	ports = ports[:0]
	for i := range count {
		ports = append(ports, c.Port(ugens.Address{Space: space, Index: i}, access))
	}
	return ports
}

type output struct {
	only  int // the one channel, from 1; 0 for all in order
	ports []ugens.Port
	room  [2]ugens.Port
}

func (o *output) Init(c *ugens.Init) error {
	switch {
	case o.only > c.Channels:
		return fmt.Errorf("there is no output channel %d: nchnls is %d", o.only, c.Channels)
	case o.only > 0:
		o.ports = append(o.room[:0], c.Port(ugens.Address{Space: ugens.Output, Index: o.only - 1}, ugens.Adds))
		return nil
	case len(c.Args) > c.Channels:
		c.Warn("%d signals go out here but nchnls is %d, so the rest are not heard", len(c.Args), c.Channels)
	}
	o.ports = channels(c, o.room[:], ugens.Output, min(len(c.Args), c.Channels), ugens.Adds)
	return nil
}

func (o *output) Process(b *ugens.Block) {
	for i, port := range o.ports {
		port.Add(b, b.In(i))
	}
}

type outputAll struct{ ports []ugens.Port }

func (o *outputAll) Init(c *ugens.Init) error {
	o.ports = channels(c, o.ports, ugens.Output, c.Channels, ugens.Adds)
	return nil
}

func (o *outputAll) Process(b *ugens.Block) {
	for _, port := range o.ports {
		port.Add(b, b.In(0))
	}
}

type arrayOutput struct {
	outputAll
	signals *ugens.Array
	stride  int
}

func (o *arrayOutput) Init(c *ugens.Init) error {
	o.signals, o.stride = &c.Args[0].Object.Array, c.Orchestra().Ksmps
	return o.outputAll.Init(c)
}

func (o *arrayOutput) Process(b *ugens.Block) {
	frames := b.Clock.Frames
	for i, port := range o.ports[:min(len(o.ports), len(o.signals.Numbers)/o.stride)] {
		port.Add(b, o.signals.Numbers[i*o.stride:][frames.Lo:frames.Hi])
	}
}

type outputByChannel struct{ choices []choice[ugens.Port] }

func (o *outputByChannel) Init(c *ugens.Init) error {
	if len(c.Args)%2 != 0 {
		return fmt.Errorf("outch takes pairs of a channel and a signal, but has %d arguments", len(c.Args))
	}
	o.choices = make([]choice[ugens.Port], len(c.Args)/2)
	for i := range o.choices {
		if c.Kind(2*i) == ugens.A {
			return fmt.Errorf("argument %d of outch is a channel, and cannot be an audio signal", 2*i+1)
		}
		o.choices[i].bias = 0.5
		o.choices[i].open(c, 2*i, 0, c.Channels+1, func(channel int, sometimes ugens.Access) ugens.Port {
			return c.Port(ugens.Address{Space: ugens.Output, Index: max(channel-1, 0)}, ugens.Adds|sometimes)
		})
	}
	return nil
}

func (o *outputByChannel) Process(b *ugens.Block) {
	for i := range o.choices {
		x := b.In(2*i + 1)
		o.choices[i].each(b, func(port ugens.Port, ok bool, lo, hi int) {
			if ok {
				port.Add(b, x[lo:hi])
			}
		})
	}
}
