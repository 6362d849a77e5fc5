package bus

import (
	"fmt"
	"strings"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		mode  = nameParam + "\nTmode, imode: 1 or \"r\" if a host writes the channel for the piece to read, 2 or \"w\" for the other way, 3 or \"rw\" for both"
		hints = "\nThints: for a host's control: its scale (1 whole numbers, 2 linear, 3 exponential), default, minimum, maximum, place and size"
	)
	declaration := func(name, what, signature string, kind wire.Kind) builtin.Opcode {
		return builtin.Opcode{
			Name: name, Family: family, Example: name + " \"pitch\", 3\n" + tone + "out asig", Params: mode + hints,
			Doc: "Declares " + what + " channel. Channels need no declaration; the other arguments are hints for a host, which chnparams gives back.",
			Forms: []builtin.Form{{Signature: signature, Once: func(c *ugens.Init) error {
				declareChannel(c, kind, false)
				return nil
			}}},
		}
	}
	var exports []builtin.Form
	for _, signature := range []string{"ivalue <- Sname, imode, Thints...", "kvalue <- Sname, imode, Thints...", "avalue <- Sname, imode", "Svalue <- Sname, imode"} {
		exports = append(exports, builtin.Form{Signature: signature, Effects: builtin.Updates, Once: func(c *ugens.Init) error {
			declareChannel(c, builtin.Setup(c).Results[0].Type.Kind, true)
			return nil
		}})
	}
	builtin.Declare(
		declaration("chn_k", "a control", "<- Sname, Tmode, Thints...", wire.K),
		declaration("chn_a", "an audio", "<- Sname, imode", wire.A),
		declaration("chn_S", "a string", "<- Sname, Tmode", wire.S),
		builtin.Opcode{
			Name: "chnexport", Family: family, Forms: exports, Params: mode + hints + "\nxvalue, Svalue: the global variable",
			Doc: "Offers a global variable to a host as a channel. There is no host, so the variable keeps its value. " +
				"The piece must use the variable itself: chnget and chnset refuse that channel.",
			Example: "gkcps init 440\ngkcps chnexport \"pitch\", 1\ninstr 1\nout oscili:a(.3, gkcps)\nendin",
		}, builtin.Opcode{
			Name: "chnparams", Family: family, Doc: "Tells how a channel has been declared and used so far. All results are 0 for one that does not exist.",
			Params: nameParam + `
				ikind: 1 for control values, 2 for audio, 3 for a string
				imode: 1 if the piece reads it, plus 2 if it writes it
				iscale: 1 for whole numbers, 2 for linear, 3 for exponential; 0 if the declaration gave none
				idefault, imin, imax: the hints of the declaration, if it gave a scale`,
			Example: "chn_k \"pitch\", 1, 3, 440, 20, 2000\nikind, imode, iscale, idefault, imin, imax chnparams \"pitch\"\nout oscili:a(.3, idefault)",
			Forms:   []builtin.Form{{Signature: "ikind, imode, iscale, idefault, imin, imax <- Sname", Effects: builtin.Conducts, Once: describeChannel}},
		})
}

// The modes of a channel, as Csound numbers them.
const (
	readByPiece    = 1
	writtenByPiece = 2
)

// declaration is what the piece has said of a channel.
type declaration struct {
	kind     wire.Kind
	mode     int
	hints    [4]float64
	exported bool
}

type declarations struct {
	sync.Mutex // a reinit may look, on any thread
	byName     map[string]*declaration
}

// lockDeclarations returns the declarations of the piece, for the caller to unlock.
func lockDeclarations(c *ugens.Init) *declarations {
	shared, _ := builtin.HostOf(c).Shared("channels", func() (any, error) { return &declarations{byName: map[string]*declaration{}}, nil })
	all := shared.(*declarations)
	all.Lock()
	return all
}

// note adds a mode to the declaration of a channel, and returns it. A reinit plays out of time order, so it changes nothing.
func (all *declarations) note(c *ugens.Init, name string, kind wire.Kind, mode int) *declaration {
	d := all.byName[name]
	if builtin.HostOf(c).Reiniting() {
		return &declaration{exported: d != nil && d.exported}
	}
	if d == nil {
		d = &declaration{kind: kind}
		all.byName[name] = d
		builtin.HostOf(c).Keep(float64(entryBytes+len(name)), "the channel")
	}
	d.mode |= mode
	return d
}

// useChannel notes that an opcode reads or writes a channel.
func useChannel(c *ugens.Init, name string, kind wire.Kind, access builtin.Access) error {
	all, mode := lockDeclarations(c), writtenByPiece
	defer all.Unlock()
	if access == builtin.Reads {
		mode = readByPiece
	}
	if all.note(c, name, kind, mode).exported {
		return fmt.Errorf("channel %q comes from chnexport, which only a host can reach; use its variable instead", name)
	}
	return nil
}

func declareChannel(c *ugens.Init, kind wire.Kind, exported bool) {
	mode, args := 0, builtin.Setup(c).Args
	if args[1].Type.Kind == wire.S {
		mode = strings.Count(c.Text(1), "r")*readByPiece + strings.Count(c.Text(1), "w")*writtenByPiece
	} else if number := c.Float(1); number >= 1 && number <= 3 {
		mode = int(number)
	}
	all := lockDeclarations(c)
	defer all.Unlock()
	d := all.note(c, c.Text(0), kind, mode)
	d.exported = d.exported || exported
	for i, hint := range args[2:min(len(args), 2+len(d.hints))] {
		if hint.Type.Kind == wire.S || c.Float(2) == 0 {
			break
		}
		d.hints[i] = hint.Data[0]
	}
}

func describeChannel(c *ugens.Init) error {
	all := lockDeclarations(c)
	defer all.Unlock()
	var d declaration
	if known := all.byName[c.Text(0)]; known != nil {
		d = *known
	}
	c.Set(0, map[wire.Kind]float64{wire.I: 1, wire.K: 1, wire.A: 2, wire.S: 3}[d.kind])
	c.Set(1, float64(d.mode))
	for i, hint := range d.hints {
		c.Set(2+i, hint)
	}
	return nil
}
