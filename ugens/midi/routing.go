package midi

import (
	"errors"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		tone       = "\nout oscili:a(.3, 440)"
		instrument = "\nTinstrument: its number or name; 0 for none"
	)
	builtin.Declare(builtin.Opcode{
		Name: "massign", Family: family,
		Doc:     "Says which instrument a MIDI channel plays. Without it, a channel plays the instrument of its own number, or else the lowest.",
		Params:  "ichannel: from 1 to 16, or 0 for all" + instrument + "\nireset: unless 0, the channel's controllers go back to rest",
		Example: "massign 1, 1" + tone,
		Forms:   []builtin.Form{{Signature: "<- ichannel, Tinstrument, ireset=1", Effects: builtin.UsesBus, Once: assignChannel}},
	}, builtin.Opcode{
		Name: "pgmassign", Family: family,
		Doc:     "Says which instrument a program change chooses. Without it, that is the instrument of the program's number, if there is one.",
		Params:  "iprogram: from 1 to 128, or 0 for all" + instrument + ", so that the change is ignored\nichannel: from 1 to 16, or 0 for all",
		Example: "pgmassign 0, 0" + tone,
		Forms:   []builtin.Form{{Signature: "<- iprogram, Tinstrument, ichannel=0", Effects: builtin.UsesBus, Once: assignProgram}},
	}, builtin.Opcode{
		Name: "ctrlinit", Family: family, Doc: "Sets controllers until the song moves them.",
		Params:  "ichannel: from 1 to 16\nisetting: pairs of a controller and its value, each from 0 to 127",
		Example: sounding("ctrlinit 1, 7, 100\nkvolume chanctrl 1, 7", "220 + kvolume"),
		Forms:   []builtin.Form{{Signature: "<- ichannel, isetting...", Effects: builtin.UsesBus, Once: setControllers}},
	})
}

// eachChannel calls do for the channel that an argument names, or for all if that is 0 or less.
func eachChannel(c *ugens.Init, arg int, do func(channel int)) error {
	if c.Float(arg) < 1 {
		for channel := range midi.Channels {
			do(channel + 1)
		}
		return nil
	}
	channel, err := channelAt(c, arg)
	if err == nil {
		do(channel)
	} else {
		c.Warn("%v, so this has no effect", err)
	}
	return nil
}

// route returns the instrument that argument 1 names, or -1 for none.
func route(c *ugens.Init) (float64, error) {
	if builtin.Setup(c).Kind(1) == wire.S {
		return builtin.HostOf(c).Instrument(c.Text(1))
	}
	if number := c.Float(1); number >= 1 && number < math.MaxInt32 {
		return math.Floor(number), nil
	}
	return -1, nil
}

func assignChannel(c *ugens.Init) error {
	number, err := route(c)
	if err != nil {
		return err
	}
	return eachChannel(c, 0, func(channel int) {
		openSlot(c, channel, midi.Route).set(number)
		if c.Float(2) != 0 && builtin.HostOf(c).Start() > 0 { // before that they are at rest, or have been preset on purpose
			for s := range midi.KeyPressures {
				openSlot(c, channel, s).set(s.Resting())
			}
		}
	})
}

func assignProgram(c *ugens.Init) error {
	number, err := route(c)
	if err != nil {
		return err
	}
	first, last := midi.Slot(0), midi.Slot(127)
	if program := c.Float(0); program >= 129 || math.IsNaN(program) {
		return fmt.Errorf("iprogram is %g, but must be from 0 to 128", program)
	} else if program >= 1 {
		first, last = midi.Slot(program)-1, midi.Slot(program)-1
	}
	return eachChannel(c, 2, func(channel int) {
		for program := first; program <= last; program++ {
			openSlot(c, channel, midi.Routes+program).set(number)
		}
	})
}

func setControllers(c *ugens.Init) error {
	channel, err := channelAt(c, 0)
	count := len(builtin.Setup(c).Args)
	if err == nil && count%2 == 0 {
		return errors.New("each controller needs a value after it")
	}
	for arg := 1; arg < count && err == nil; arg += 2 {
		var controller midi.Slot
		if controller, err = numberAt(c, arg); err == nil {
			openSlot(c, channel, controller).set(c.Float(arg + 1))
		}
	}
	return err
}
