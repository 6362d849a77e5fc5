package text

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

const offline = "no effect offline"

func ignored(signatures ...string) (forms []builtin.Form) {
	for _, signature := range signatures {
		forms = append(forms, builtin.Form{Signature: signature, Once: func(*ugens.Init) error { return nil }})
	}
	return forms
}

// These opcodes talk to a window or a front end. An offline render has none, so they behave
// as in a Csound that runs with -d and no host.
func init() {
	zero := func(c *step.Call) error {
		c.Set(0, 0)
		return nil
	}
	builtin.Declare(
		builtin.Opcode{
			Name: "display", Family: offline,
			Doc: "Draws a signal in Csound. Here it has no effect; plot the rendered file instead.",
			Params: `
				xsig: the signal to draw
				iperiod: seconds between pictures
				iperiods: how many of those each picture shows
				iwait: if not 0, waits after each picture`,
			Example: "asig oscili 0.3, 440\ndisplay asig, 0.1\nout asig",
			Forms:   ignored("<- xsig, iperiod, iperiods=0, iwait=0"),
		},
		builtin.Opcode{
			Name: "dispfft", Family: offline,
			Doc: "Draws a spectrum in Csound. Here it has no effect; plot the rendered file instead.",
			Params: `
				xsig: the signal to analyse
				iperiod: seconds between pictures
				isize: the samples in a window
				iwindow: 0 for a plain window, 1 for a Hann window
				idecibels: if not 0, draws levels in dB
				iwait: if not 0, waits after each picture
				imin, imax: the first and the last bin to draw`,
			Example: "asig oscili 0.3, 440\ndispfft asig, 0.1, 1024\nout asig",
			Forms:   ignored("<- xsig, iperiod, isize, iwindow=0, idecibels=0, iwait=0, imin=0, imax=0"),
		},
		builtin.Opcode{
			Name: "outvalue", Family: offline,
			Doc: "Sends a value to a front end's widget. Here it has no effect.",
			Params: `
				Tchannel: the name or the number of the widget
				kvalue, Svalue: what to send`,
			Example: "outvalue \"level\", 0.3\nout oscili:a(0.3, 440)",
			Forms:   ignored("<- Tchannel, kvalue", "<- Tchannel, Svalue"),
		},
		builtin.Opcode{
			Name: "invalue", Family: offline,
			Doc: "Reads a front end's widget. Here it gives 0, or an empty string.",
			Params: `
				xres, Sres: 0, or an empty string
				Tchannel: the name or the number of the widget`,
			Example: "kbend invalue \"bend\"\nout oscili:a(0.3, 440 + kbend)",
			Forms: []builtin.Form{
				step.Always("kres <- Tchannel", 0, zero), step.Once("ires <- Tchannel", 0, zero),
				step.Once("Sres <- Tchannel", 0, giveText(func(*step.Call) string { return "" })),
			},
		},
	)
}
