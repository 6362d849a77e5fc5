package bus

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/ugens"
	"github.com/fmrender/fmrender/internal/ugens/recording"
)

func init() {
	const example = "asig %s\nout asig + oscili:a(.1, 440)"
	all := readerForms(ugens.Input)
	ugens.Declare(ugens.Opcode{
		Name: "in", Aliases: []string{"inq", "inh", "ino", "inx", "in32"}, Family: "sound files", Forms: all, Example: fmt.Sprintf(example, "in"),
		Doc: "Reads the channels of the input file, given with -i, from the first on. Channels that it lacks are silent.",
	}, ugens.Opcode{
		Name: "ins", Family: "sound files", Forms: all, Doc: "The same as in.",
		Example: "nchnls = 2\ninstr 1\naleft, aright ins\nouts aright, aleft + oscili:a(.1, 440)\nendin",
	}, ugens.Opcode{
		Name: "inch", Family: "sound files", Example: fmt.Sprintf(example, "inch 1"),
		Doc:   "Reads the numbered channels of the input file, from 1. Channels that it lacks are silent.",
		Forms: []ugens.Form{{Signature: "asig1, asig... <- kchannel1, kchannel...", Effects: ugens.UsesBus, New: ugens.New[inputByChannel]}},
	})
}

// reader gives the first channels of the input or the output.
type reader struct {
	space   ugens.Space
	ports   []ugens.Port
	outputs recording.Outputs
}

func readerForms(space ugens.Space) []ugens.Form {
	unit := func() ugens.Unit { return &reader{space: space} }
	return []ugens.Form{
		{Signature: "asig1, asig... <-", Effects: ugens.UsesBus, New: unit}, {Signature: "asig[] <-", Effects: ugens.UsesBus, New: unit},
	}
}

func (r *reader) Init(c *ugens.Init) error {
	available := c.InputChannels
	if r.space == ugens.Output {
		available = c.Channels
	}
	r.ports = channels(c, r.ports, r.space, min(r.outputs.Size(c, available), available), ugens.Reads)
	return nil
}

func (r *reader) Process(b *ugens.Block) {
	for i, out := range r.outputs.Of(b) {
		if i < len(r.ports) {
			r.ports[i].Read(b, out)
		} else {
			clear(out)
		}
	}
}

type inputByChannel struct{ choices []choice[ugens.Port] }

func (in *inputByChannel) Init(c *ugens.Init) error {
	if len(c.Args) != len(c.Results) {
		return fmt.Errorf("inch needs a result for each channel, but has %d for %d", len(c.Results), len(c.Args))
	}
	in.choices = make([]choice[ugens.Port], len(c.Args))
	for i := range in.choices {
		in.choices[i].bias = 0.5
		in.choices[i].open(c, i, 1, c.InputChannels+1, func(channel int, sometimes ugens.Access) ugens.Port {
			return c.Port(ugens.Address{Space: ugens.Input, Index: channel - 1}, ugens.Reads|sometimes)
		})
	}
	return nil
}

func (in *inputByChannel) Process(b *ugens.Block) {
	for i := range in.choices {
		in.choices[i].each(b, func(port ugens.Port, ok bool, _, _ int) {
			if ok {
				port.Read(b, b.Out(i))
			} else {
				clear(b.Out(i))
			}
		})
	}
}
