package bus

import (
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		example = "asig %s\nout asig + oscili:a(.1, 440)"
		params  = "asig1, asig: a signal for each channel, with 0dbfs for full scale\nkchannel1, kchannel: the channel of each result, from 1"
	)
	all := readerForms(builtin.Input)
	builtin.Declare(builtin.Opcode{
		Name: "in", Aliases: []string{"inq", "inh", "ino", "inx", "in32"}, Family: "sound files", Params: params, Forms: all, Example: fmt.Sprintf(example, "in"),
		Doc: "Reads the channels of the input file, given with -i, from the first on. Channels that it lacks are silent.",
	}, builtin.Opcode{
		Name: "ins", Family: "sound files", Params: params, Forms: all, Doc: "Reads the channels of the input file from the first on, as in does.",
		Example: "nchnls = 2\ninstr 1\naleft, aright ins\nouts aright, aleft + oscili:a(.1, 440)\nendin",
	}, builtin.Opcode{
		Name: "inch", Family: "sound files", Params: params, Example: fmt.Sprintf(example, "inch 1"),
		Doc:   "Reads the numbered channels of the input file, from 1. Channels that it lacks are silent.",
		Forms: []builtin.Form{{Signature: "asig1, asig... <- kchannel1, kchannel...", Effects: builtin.UsesBus, New: ugens.New[inputByChannel]}},
	})
}

// reader gives the first channels of the input or the output.
type reader struct {
	space   builtin.Space
	ports   []builtin.Port
	outputs recording.Outputs
}

func readerForms(space builtin.Space) []builtin.Form {
	unit := func() ugens.Unit { return &reader{space: space} }
	return []builtin.Form{
		{Signature: "asig1, asig... <-", Effects: builtin.UsesBus, New: unit}, {Signature: "asig[] <-", Effects: builtin.UsesBus, New: unit},
	}
}

func (r *reader) Init(c *ugens.Init) error {
	available := c.InputChannels
	if r.space == builtin.Output {
		available = c.Channels
	}
	r.ports = channels(c, r.ports, r.space, min(r.outputs.Size(c, available), available), builtin.Reads)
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

type inputByChannel struct{ choices []choice[builtin.Port] }

func (in *inputByChannel) Init(c *ugens.Init) error {
	if len(builtin.Setup(c).Args) != len(builtin.Setup(c).Results) {
		return fmt.Errorf("inch needs a result for each channel, but has %d for %d", len(builtin.Setup(c).Results), len(builtin.Setup(c).Args))
	}
	in.choices = make([]choice[builtin.Port], len(builtin.Setup(c).Args))
	for i := range in.choices {
		in.choices[i].bias = 0.5
		in.choices[i].open(c, i, 1, c.InputChannels+1, func(channel int, sometimes builtin.Access) builtin.Port {
			return builtin.HostOf(c).Port(builtin.Address{Space: builtin.Input, Index: channel - 1}, builtin.Reads|sometimes)
		})
	}
	return nil
}

func (in *inputByChannel) Process(b *ugens.Block) {
	for i := range in.choices {
		in.choices[i].each(b, func(port builtin.Port, ok bool, _, _ int) {
			if ok {
				port.Read(b, b.Out(i))
			} else {
				clear(b.Out(i))
			}
		})
	}
}
