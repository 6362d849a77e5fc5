package text

import (
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// Nobody presses a key or moves a control in an offline render, so these opcodes give their resting
// values. The compiler sees to FLsetVal and FLsetVal_i.
func init() {
	const (
		tone   = "\nout oscili:a(0.3, 440)"
		tuned  = "\nout oscili:a(0.3, 440 + kvalue)"
		handle = "\nihandle: names the widget for FLsetVal"
		label  = "\nTlabel: its caption, which is not shown"
		looks  = "\nUlook: its look, size and place, and any note that it would start; none has an effect"
	)
	// resting declares an opcode whose results keep the values of the arguments at sources, or else rest.
	resting := func(names, doc, params, example, signature string, rest float64, sources ...int) {
		all := strings.Fields(names)
		builtin.Declare(builtin.Opcode{
			Name: all[0], Aliases: all[1:], Family: offline, Doc: doc, Params: params, Example: example,
			Forms: []builtin.Form{step.Always(signature, 0, func(c *step.Call) error {
				for i, result := range c.Results {
					switch {
					case result.Type.Kind == wire.I:
					case i < len(sources):
						c.Set(i, c.Float(sources[i]))
					case i == 0:
						c.Set(i, rest)
					default:
						c.Set(i, 0)
					}
				}
				return nil
			})},
		})
	}
	resting("sensekey sense", "Reads the keyboard. No key is ever pressed here.", "kvalue: -1, for no key\nkdown: 0",
		"kvalue sensekey"+tuned, "kvalue, kdown... <-", -1)
	resting("button checkbox", "Reads a button on the screen. It is never pressed here.", "kvalue: 0\nknumber: which button",
		"kvalue button 1"+tuned, "kvalue <- knumber", 0)
	resting("joystick", "Reads a joystick. It never moves here.", "kvalue: 0, for no change\nkdevice: which joystick\nkfn: the table for its state, which is left alone",
		"kvalue joystick 0, 1"+tuned, "kvalue <- kdevice, kfn", 0)
	resting("FLkeyIn", "Reads the keyboard in a window. No key is ever pressed here.", "kvalue: 0, for no key\nifn: the table for the keys, which is left alone",
		"kvalue FLkeyIn"+tuned, "kvalue <- ifn=0", 0)
	resting("FLmouse", "Reads the mouse. Here it rests in the corner.", "kx, ky, kleft, kmiddle, kright: 0\nimode: the units of the place",
		"kvalue, ky, kleft, kmiddle, kright FLmouse"+tuned, "kx, ky, kleft, kmiddle, kright <- imode=0", 0)
	const ranges = "\nixmin, ixmax, iymin, iymax: the ranges of x and y"
	resting("xyin", "Reads the place of the mouse. Here it stays where it starts.",
		"kx, ky: ix and iy\niperiod: seconds between readings"+ranges+"\nix, iy: the place to start from",
		"kvalue, ky xyin 0.1, 0, 99, 0, 99, 50, 50"+tuned, "kx, ky <- iperiod, ixmin, ixmax, iymin, iymax, ix=0, iy=0", 0, 5, 6)
	resting("FLxyin", "Reads the place of the mouse in a part of a window. Here it stays where it starts.",
		"kx, ky: ix and iy\nkinside: 0"+ranges+"\nileft, iright, itop, ibottom: the part of the window, in pixels\n"+
			"ixcurve, iycurve: how the place maps to the ranges\nix, iy: the place to start from",
		"kvalue, ky, kinside FLxyin 0, 99, 0, 99, 0, 200, 0, 200, 0, 0, 50, 50"+tuned,
		"kx, ky, kinside <- ixmin, ixmax, iymin, iymax, ileft, iright, itop, ibottom, ixcurve=0, iycurve=0, ix=0, iy=0", 0, 10, 11)

	// widget declares an opcode whose first results start with the arguments at sources, and are then left alone.
	widget := func(names, doc, params, example, signature string, sources ...int) {
		all := strings.Fields(names)
		builtin.Declare(builtin.Opcode{
			Name: all[0], Aliases: all[1:], Family: offline, Doc: doc, Params: params + looks, Example: example,
			Forms: []builtin.Form{step.Once(signature, 0, func(c *step.Call) error {
				for i := range c.Results {
					if c.Set(i, 0); i < len(sources) {
						c.Set(i, c.Float(sources[i]))
					}
				}
				return nil
			})},
		})
	}
	const untilSet = ", until FLsetVal or FLsetVal_i sets it"
	widget("FLslider FLknob FLroller FLtext FLcount", "Makes a control in a window. Here it stays at the low end of its range"+untilSet+".",
		"kvalue: its value"+handle+label+"\nimin, imax: its range",
		"kvalue, ihandle FLslider \"bend\", 20, 99, 0, 5, -1, 200, 20, 0, 0"+tuned, "kvalue, ihandle <- Tlabel, imin, imax, Ulook...", 1)
	widget("FLjoy", "Makes a control with two axes in a window. Here each stays at the low end of its range"+untilSet+".",
		"kx, ky: its values\nixhandle, iyhandle: name the axes for FLsetVal"+label+ranges,
		"kvalue, ky, ix, iy FLjoy \"pad\", 20, 99, 0, 1, 0, 0, -1, -1, 90, 90, 0, 0"+tuned,
		"kx, ky, ixhandle, iyhandle <- Tlabel, ixmin, ixmax, iymin, iymax, Ulook...", 1, 3)
	widget("FLbutton", "Makes a button in a window. Here it stays off"+untilSet+".", "kvalue: its value"+handle+label+"\nion, ioff: its values when on and off",
		"kvalue, ihandle FLbutton \"high\", 440, 20, 2, 80, 20, 0, 0, -1"+tuned, "kvalue, ihandle <- Tlabel, ion, ioff, Ulook...", 2)
	widget("FLbutBank", "Makes a bank of buttons in a window. Here the first stays chosen"+untilSet+".", "kvalue: the chosen button, from 0"+handle,
		"kvalue, ihandle FLbutBank 2, 3, 1, 90, 20, 0, 0, -1"+tuned, "kvalue, ihandle <- Ulook...")
	widget("FLbox FLvalue FLcloseButton FLexecButton FLhvsBox", "Makes a part of a window that gives no value. Here it has no effect, and runs no program.",
		"ihandle: 0", "ihandle FLbox \"title\", 1, 1, 14, 90, 20, 0, 0"+tone, "ihandle <- Ulook...")
	widget(`FLpanel FLpanelEnd FLpanel_end FLgroup FLgroupEnd FLgroup_end FLpack FLpackEnd FLpack_end FLscroll FLscrollEnd FLscroll_end
		FLtabs FLtabsEnd FLtabs_end FLrun FLupdate FLcolor FLcolor2 FLlabel FLhide FLshow FLsetAlign FLsetBox FLsetColor FLsetColor2 FLsetFont
		FLsetPosition FLsetSize FLsetSnapGroup FLsetText FLsetTextColor FLsetTextSize FLsetTextType FLprintk FLprintk2 FLhvsBoxSetValue FLvkeybd flashtxt`,
		"Lays out or draws a window. Here it has no effect.", "", "FLpanel \"window\", 200, 100\nFLpanelEnd\nFLrun"+tone, "<- Ulook...")

	const slider = "setctrl 1, 60, 1\nkvalue control 1" + tuned
	builtin.Declare(builtin.Opcode{
		Name: "control", Family: offline, Doc: "Reads a slider on the screen. Here it stays where setctrl puts it, or at 0.",
		Params: "kvalue: the slider's value\nknumber: which slider", Example: slider,
		Forms: []builtin.Form{step.Playing("kvalue <- knumber", builtin.Conducts, func(c *step.Call) error {
			c.Set(0, sliders(c)[uint16(c.Int(0))])
			return nil
		})},
	}, builtin.Opcode{
		Name: "setctrl", Family: offline, Doc: "Sets a slider on the screen, for control to read.",
		Params: "inumber: which slider, from 0 to 65,535\nTvalue: the setting\niwhat: 1 for the value; 2, 3 and 4, for the range and the caption, have no effect here", Example: slider,
		Forms: []builtin.Form{step.Once("<- inumber, Tvalue, iwhat", builtin.Conducts, func(c *step.Call) error {
			if c.Int(2) == 1 && c.Args[1].Type.Kind == wire.I {
				sliders(c)[uint16(c.Int(0))] = c.Float(1)
			}
			return nil
		})},
	})
}

// sliders holds the values of setctrl. Forms that Conduct run on one thread, so it needs no lock.
func sliders(c *step.Call) map[uint16]float64 {
	values, _ := c.Shared("sliders", func() (any, error) { return map[uint16]float64{}, nil })
	return values.(map[uint16]float64)
}
