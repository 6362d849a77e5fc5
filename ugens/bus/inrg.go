package bus

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "inrg", Family: "sound files",
		Doc:     "Reads a run of channels of the input file into the variables that follow. Channels that it lacks are silent.",
		Params:  "kfirst: the first channel, from 1\nasig: a variable for each channel, with 0dbfs for full scale",
		Example: "instr 1 ; with -i input.wav\nasecond init 0\ninrg 2, asecond\nout asecond\nendin",
		Forms:   []builtin.Form{{Signature: "<- kfirst, asig...", Effects: builtin.UsesBus | builtin.AssignsRest, New: ugens.New[inputRun]}},
	})
}

type inputRun struct{ ports []builtin.Port }

func (r *inputRun) Init(c *ugens.Init) error {
	r.ports = channels(c, r.ports, builtin.Input, c.InputChannels, builtin.Reads)
	return nil
}

func (r *inputRun) Process(b *ugens.Block) {
	first := b.At(0, 0)
	if !(first >= 1) {
		b.Fail("kfirst is %g, but channels count from 1", first)
		return
	}
	for i := range builtin.Wires(b).Results {
		if channel := first - 1 + float64(i); channel < float64(len(r.ports)) {
			r.ports[int(channel)].Read(b, b.Out(i))
		} else {
			clear(b.Out(i))
		}
	}
}
