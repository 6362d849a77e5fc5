package note

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const tone = "out oscili:a(.2, 440)"

func init() {
	const (
		which = "Tinstrument, Uinstrument: the number or the name of an instrument"
		stops = which + `
			xmode: 0 for all its notes, 1 for the oldest, 2 for the newest; add 4 for only those with exactly that p1, and 8 for only held ones
			xrelease: 0 stops them at once; otherwise they play their release`
	)
	const watches = builtin.Conducts | builtin.Watches
	builtin.Declare(builtin.Opcode{
		Name: "ihold", Family: family, Doc: "Makes the note last until it is turned off.",
		Example: playing("schedule 3, 0, .05") + "\ninstr 3\nihold\n" + tone + "\nendin",
		Forms: []builtin.Form{{Signature: "<-", Once: func(c *ugens.Init) error {
			builtin.HostOf(c).Hold()
			return nil
		}}},
	}, builtin.Opcode{
		Name: "xtratim", Family: family, Params: "iseconds: the least length of the release",
		Doc: "Lets the note go on for a release time after its end.", Example: "xtratim .1\n" + tone,
		Forms: []builtin.Form{{Signature: "<- iseconds", Once: func(c *ugens.Init) error {
			h := builtin.HostOf(c).Orchestra()
			builtin.HostOf(c).ExtendRelease(int(min(c.Float(0)*(h.SR/float64(h.Ksmps)), math.MaxInt32)))
			return nil
		}}},
	}, builtin.Opcode{
		Name: "release", Facts: builtin.Releases, Family: family, Doc: "Gives 1 during the note's release, which it makes one period long at least, and 0 before.",
		Params:  "kflag: 1 in the release, and 0 before",
		Example: "xtratim .1\nout oscili:a(.2, 440 + 220 * release())",
		Forms:   []builtin.Form{{Signature: "kflag <-", New: ugens.New[releaseFlag]}},
	}, builtin.Opcode{
		Name: "lastcycle", Facts: builtin.Releases, Family: family,
		Doc:    "Gives 1 in the last period of the note's release, which it makes one period long at least. It must stand below the opcodes that lengthen the note.",
		Params: "kflag: 1 in that period, and otherwise 0", Example: "xtratim .1\nif lastcycle() == 1 then\n  println \"over after %d periods\", timeinstk()\nendif",
		Forms: []builtin.Form{{Signature: "kflag <-", New: ugens.New[lastFlag]}},
	}, builtin.Opcode{
		Name: "cpuprc", Family: family, Doc: "Says how much of the processor a note takes, and so limits an instrument to the notes that fit into 100 per cent.",
		Params:  "Tinstrument: the number or the name of an instrument\nipercent: the share of one note; 0 for no limit. Notes of other instruments are not counted",
		Example: playing("schedule 2, 0, .2, 0\nschedule 2, .1, .2, 220") + "\ncpuprc 2, 60",
		Forms: []builtin.Form{{Signature: "<- Tinstrument, ipercent", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
			return limitNotes(c, max(100/max(c.Float(1), 0), 1))
		}}},
	}, builtin.Opcode{
		Name: "turnoff2", Family: family, Params: stops, Example: playing("schedule 2, 0, 1, 0\nif timeinsts() > .1 then\n  turnoff2 2, 0, 0\nendif"),
		Doc: "Turns off notes of an instrument: all (kmode 0), the oldest (1) or the newest (2); add 4 for only those with exactly that p1, and 8 for only held ones. " +
			"With krelease they play their release.",
		Forms: []builtin.Form{{Signature: "<- Uinstrument, kmode, krelease", Effects: watches, New: ugens.New[stopper]}},
	}, builtin.Opcode{
		Name: "turnoff2_i", Family: family, Doc: "Turns off notes of an instrument at init time.", Params: stops,
		Example: playing("schedule 2, 0, 1, 0\nschedule 3, .1, .01") + "\ninstr 3\nturnoff2_i 2\nendin",
		Forms:   []builtin.Form{{Signature: "<- Tinstrument, imode=0, irelease=0", Effects: watches, Once: func(c *ugens.Init) error { return stop(builtin.HostOf(c), builtin.Setup(c).Args) }}},
	}, builtin.Opcode{
		Name: "active", Family: family, Params: "xcount: the number of notes\n" + which + `; 0 for all
			iever: if not 0, counts every note so far
			inorelease: if not 0, leaves out notes in their release`,
		Example: playing("schedule 2, .1, .1, 0\nout oscili:a(.1, 220 * (1 + active:k(2)))"),
		Doc:     "Counts the sounding notes of an instrument, or of all for 0. With iever it counts all so far; inorelease leaves out those in their release.",
		Forms: []builtin.Form{
			{Signature: "icount <- Tinstrument, iever=0, inorelease=0", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
				count, err := countNotes(builtin.HostOf(c), builtin.Setup(c).Args)
				if c.Set(0, count); err != nil {
					c.Warn("%v", err)
				}
				return nil
			}},
			{Signature: "kcount <- Uinstrument, iever=0, inorelease=0", Effects: watches, New: ugens.New[counter]},
		},
	}, builtin.Opcode{
		Name: "maxalloc", Family: family, Doc: "Limits the notes that an instrument plays at once. Further ones are not started.",
		Params: `
				Tinstrument: the number or the name of an instrument
				icount: the most notes at once; 0 for no limit`,
		Example: playing("schedule 2, 0, .2, 0\nschedule 2, .1, .2, 220") + "\nmaxalloc 2, 1",
		Forms: []builtin.Form{{Signature: "<- Tinstrument, icount", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
			return limitNotes(c, c.Float(1))
		}}},
	}, builtin.Opcode{
		Name: "prealloc", Family: family, Doc: "Prepares memory for live playing in Csound. It changes no sound, and has no effect here.",
		Params: `
				Tinstrument: the number or the name of an instrument
				icount: the notes to prepare for
				iunused: has no effect in Csound either`,
		Example: playing("schedule 2, 0, .2, 0") + "\nprealloc 2, 4",
		Forms:   []builtin.Form{{Signature: "<- Tinstrument, icount, iunused=0", Once: func(*ugens.Init) error { return nil }}},
	}, builtin.Opcode{
		Name: "nstrnum", Family: family, Doc: "Gives the number of a named instrument, or -1 if there is none.",
		Params: `
				inumber: the number of the instrument, or -1
				Tname: its name`,
		Example: "instr 1\nschedule nstrnum(\"Tone\"), 0, .1\nendin\ninstr Tone\n" + tone + "\nendin",
		Forms: []builtin.Form{{Signature: "inumber <- Tname", Once: func(c *ugens.Init) error {
			number, err := instrumentNumber(builtin.HostOf(c), &builtin.Setup(c).Args[0])
			if err != nil {
				c.Warn("%v", err)
				number = -1
			}
			c.Set(0, number)
			return nil
		}}},
	}, builtin.Opcode{
		Name: "exitnow", Facts: builtin.Exits, Family: family, Doc: "Ends the piece at once, and keeps what has been rendered. A status other than 0 makes the render fail.",
		Params:  "istatus: 0 for a good end",
		Example: playing("schedule 3, .1, 1\n"+tone) + "\ninstr 3\nexitnow\nendin",
		Forms: []builtin.Form{{Signature: "<- istatus=0", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
			if c.Float(0) != 0 {
				return fmt.Errorf("the piece stops itself with status %g", c.Float(0))
			}
			builtin.HostOf(c).Exit()
			return nil
		}}},
	})
}

func instrumentNumber(host builtin.Host, arg *wire.Arg) (float64, error) {
	if arg.Type.Kind == wire.S {
		return host.Instrument(arg.Object.Text)
	}
	return arg.Data[0], nil
}

func limitNotes(c *ugens.Init, notes float64) error {
	number, err := instrumentNumber(builtin.HostOf(c), &builtin.Setup(c).Args[0])
	builtin.HostOf(c).Limit(int(number), int(min(notes, math.MaxInt32)))
	return err
}

// lastFlag counts down the periods of the release.
type lastFlag struct{ left int }

func (l *lastFlag) Init(c *ugens.Init) error {
	host := builtin.HostOf(c)
	host.ExtendRelease(1)
	l.left = host.ExtraTime() * host.Orchestra().Ksmps / c.Ksmps
	return nil
}

func (l *lastFlag) Process(b *ugens.Block) {
	out := b.Out(0)
	clear(out)
	for k := b.Release(); k < len(out); k++ {
		l.left--
		out[k] = ir.Truth(l.left == 0)
	}
}

type releaseFlag struct{}

func (releaseFlag) Init(c *ugens.Init) error {
	builtin.HostOf(c).ExtendRelease(1)
	return nil
}

func (releaseFlag) Process(b *ugens.Block) {
	out, at := b.Out(0), b.Release()
	clear(out[:at])
	simd.Fill(out[at:], 1)
}

func stop(host builtin.Host, args []wire.Arg) error {
	number, err := instrumentNumber(host, &args[0])
	switch mode := args[1].Data[0]; {
	case err != nil || number <= 0:
	case !(mode >= 0 && mode < 16) || int(mode)&3 == 3:
		err = fmt.Errorf("the mode of turnoff2 is 0, 1 or 2, plus 4, 8 or both; %g is none of these", mode)
	default:
		host.Stop(number, int(mode), args[2].Data[0] != 0)
	}
	return err
}

type stopper struct{ sender }

func (s *stopper) Process(b *ugens.Block) { report(b, stop(s.host, builtin.Wires(b).Args)) }

func countNotes(host builtin.Host, args []wire.Arg) (float64, error) {
	number, err := instrumentNumber(host, &args[0])
	if err != nil {
		return 0, err
	}
	return float64(host.Active(int(number), args[1].Data[0] != 0, args[2].Data[0] == 0)), nil
}

type counter struct{ sender }

func (c *counter) Process(b *ugens.Block) {
	count, err := countNotes(c.host, builtin.Wires(b).Args)
	b.Out(0)[0] = count
	report(b, err)
}
