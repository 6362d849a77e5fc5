package bus

import (
	"errors"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(suffix string, kind wire.Kind, what, fill, play string) {
		values := string(kind) + "values"
		example := "Snames[] fillarray \"low\", \"high\"\n" + values + "[] " + fill + "\nchnset" + suffix + " " + values + ", Snames\n" +
			string(kind) + "got[] chnget" + suffix + " Snames\n" + play
		form := func(signature string, access builtin.Access) []builtin.Form {
			unit := func() ugens.Unit { return &channelArray{kind: kind, access: access} }
			switch kind {
			case wire.I:
				return []builtin.Form{{Signature: signature, Effects: builtin.UsesBus, Once: func(c *ugens.Init) error { return unit().Init(c) }}}
			case wire.S:
				return []builtin.Form{{Signature: signature, Effects: builtin.Conducts, New: unit}}
			}
			return []builtin.Form{{Signature: signature, Effects: builtin.UsesBus | builtin.Stepped, New: unit}}
		}
		params := "Snames: the names of the channels\n" + values + ": a value for each name"
		builtin.Declare(builtin.Opcode{
			Name: "chnget" + suffix, Family: family, Params: params, Example: example,
			Doc: "Reads several named channels " + what + ".", Forms: form(values+"[] <- Snames[]", builtin.Reads),
		}, builtin.Opcode{
			Name: "chnset" + suffix, Family: family, Params: params, Example: example,
			Doc: "Writes several named channels " + what + ".", Forms: form("<- "+values+"[], Snames[]", builtin.Writes),
		})
	}
	declare("i", wire.I, "of numbers, at init time", "fillarray 220, 440", "out oscili:a(.3, igot[1])")
	declare("k", wire.K, "of numbers, in each period", "fillarray 220, 440", "out oscili:a(.3, kgot[1])")
	declare("a", wire.A, "of audio", "init 2\navalues[1] = oscili:a(.3, 440)", "out agot[1]")
	declare("s", wire.S, "of strings, at init time and in each period", "fillarray \"220\", \"440\"", "out oscili:a(.3, 440) * strlenk(Sgot[1]) / 3")
}

// channelArray reads or writes a channel for each name that an array has at init time.
type channelArray struct {
	kind   wire.Kind
	access builtin.Access
	host   builtin.Host
	names  []string
	values *wire.Array

	cells   []builtin.Cell
	ports   []builtin.Port
	texts   texts
	inputs  recording.Inputs
	outputs recording.Outputs
}

func (ch *channelArray) Init(c *ugens.Init) error {
	setup := builtin.Setup(c)
	ch.host, ch.names = builtin.HostOf(c), slices.Clone(setup.Args[len(setup.Args)-1].Object.Array.Strings)
	if err := ch.attach(c); err != nil {
		return err
	}
	ch.cells, ch.ports = ch.cells[:0], ch.ports[:0]
	for _, name := range ch.names {
		if err := useChannel(c, name, ch.kind, ch.access); err != nil {
			return err
		}
		switch ch.kind {
		case wire.A:
			ch.ports = append(ch.ports, ch.host.Port(channel(name), ch.access))
		case wire.K:
			ch.cells = append(ch.cells, ch.host.Cell(channel(name), ch.access|builtin.Sometimes)) // the array may be too short
		case wire.I:
			ch.cells = append(ch.cells, ch.host.Cell(channel(name), 0))
		}
	}
	if ch.texts = textsOf(c); ch.kind == wire.I || ch.kind == wire.S {
		ch.Process(nil)
	}
	return nil
}

// attach finds the array of values, and gives a result its size.
func (ch *channelArray) attach(c *ugens.Init) (err error) {
	setup, count := builtin.Setup(c), len(ch.names)
	if count == 0 {
		return errors.New("the array of names is empty")
	}
	if ch.access == builtin.Writes {
		ch.values = &setup.Args[0].Object.Array
		ch.inputs.Open(c, 0)
		return nil
	}
	switch ch.values = &setup.Results[0].Object.Array; ch.kind {
	case wire.A:
		ch.outputs.Size(c, count)
	case wire.S:
		ch.values.Dims, ch.values.Strings = []int{count}, make([]string, count)
	default:
		ch.values.Dims = []int{count}
		ch.values.Numbers, err = c.Alloc(float64(count), "the array")
	}
	return err
}

// Process leaves out the channels for which the array is too short.
func (ch *channelArray) Process(b *ugens.Block) {
	switch reads := ch.access == builtin.Reads; {
	case ch.kind == wire.A && reads:
		for i, out := range ch.outputs.Of(b) {
			ch.ports[i].Read(b, out)
		}
	case ch.kind == wire.A:
		for i, port := range ch.ports {
			if x := ch.inputs.At(b, i); x != nil {
				port.Write(b, x)
			}
		}
	case ch.kind == wire.S:
		for i, name := range ch.names[:min(len(ch.names), len(ch.values.Strings))] {
			if reads {
				ch.values.Strings[i] = ch.texts.get(name)
			} else {
				ch.texts.set(ch.host, name, ch.values.Strings[i])
			}
		}
	default:
		for i, cell := range ch.cells[:min(len(ch.cells), len(ch.values.Numbers))] {
			if reads {
				ch.values.Numbers[i] = cell.Value()
			} else {
				cell.Set(ch.values.Numbers[i])
			}
		}
	}
}
