package text

import "github.com/fmrender/fmrender/internal/builtin"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "pvsdisp", Family: offline,
		Doc:     "Draws an f-signal in Csound. Here it has no effect; plot the rendered file instead.",
		Params:  "fsig: the f-signal to draw\nibins: how many bins to draw; 0 for all\niwait: if not 0, waits after each picture",
		Example: "asig oscili 0.3, 440\npvsdisp pvsanal(asig, 1024, 256, 1024, 1)\nout asig",
		Forms:   ignored("<- fsig, ibins=0, iwait=0"),
	})
}
