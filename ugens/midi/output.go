package midi

import (
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

// These opcodes send MIDI. An offline render has no port, so they do what they do in a Csound without one.
func init() {
	const params = `
		xchannel: the MIDI channel
		xkey, xvelocity: those of the note
		xseconds, xpause: how long the note lasts, and the rest after it
		xtrigger: sends when it is not 0
		xstatus, xfirst, xsecond: the bytes of the message
		xcontroller, xfine, xparameter: what is set
		xvalue, xlow, xhigh: the value, and those that stand for 0 and 127
		ihertz: clocks a second
		imessage: start, continue, stop or reset`
	// Some wait to end their note, and so lengthen that of the instrument.
	byPeriod := func(c *ugens.Init) error {
		builtin.HostOf(c).ExtendRelease(1)
		return nil
	}
	lengthen := map[string]func(*ugens.Init) error{
		"midion": byPeriod, "midion2": byPeriod, "moscil": byPeriod, "noteondur": byPeriod,
		"noteondur2": func(c *ugens.Init) error {
			builtin.HostOf(c).ExtendRelease(int(min(c.Float(3)*c.KR(), math.MaxInt32)) + 1)
			return nil
		},
	}
	const scaled = "xvalue, xlow, xhigh"
	for names, args := range map[string]string{
		"midiout midiout_i":     "xstatus, xchannel, xfirst, xsecond",
		"noteon noteoff midion": "xchannel, xkey, xvelocity",
		"noteondur noteondur2":  "xchannel, xkey, xvelocity, xseconds",
		"midion2":               "xchannel, xkey, xvelocity, xtrigger",
		"moscil":                "xchannel, xkey, xvelocity, xseconds, xpause",
		"mdelay":                "xstatus, xchannel, xfirst, xsecond, xseconds",
		"nrpn":                  "xchannel, xparameter, xvalue",
		"outic outkc":           "xchannel, xcontroller, " + scaled,
		"outic14 outkc14":       "xchannel, xcontroller, xfine, " + scaled,
		"outipat outkpat":       "xchannel, xkey, " + scaled,
		"outiat outkat outipb outkpb outipc outkpc": "xchannel, " + scaled,
		"mclock": "ihertz",
		"mrtmsg": "imessage",
	} {
		for name := range strings.FieldsSeq(names) {
			if lengthen[name] == nil {
				lengthen[name] = func(*ugens.Init) error { return nil }
			}
			builtin.Declare(builtin.Opcode{
				Name: name, Family: "no effect offline", Doc: "Sends MIDI to a port in Csound. Here it sends nothing.", Params: params,
				Example: sounding(name+" 1"+strings.Repeat(", 2", strings.Count(args, ",")), "440"),
				Forms:   []builtin.Form{{Signature: "<- " + args, Once: lengthen[name]}},
			})
		}
	}
}
