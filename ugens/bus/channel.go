package bus

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

const nameParam = "Sname, Sname1: the name of a channel"

func init() {
	const (
		uses     = builtin.UsesBus
		control  = "chnset line:k(200, p3, 400), \"pitch\"\nkcps chnget \"pitch\"\nout oscili:a(.3, kcps)"
		audio    = "chnmix oscili:a(.2, 440), \"mix\"\nchnmix oscili:a(.2, 660), \"mix\"\namix chnget \"mix\"\nout amix\nchnclear \"mix\""
		text     = "chnsetks \"440\", \"pitch\"\nSpitch chngetks \"pitch\"\nout oscili:a(.3, 100 * strlenk(Spitch))"
		numbered = "chano line:k(200, p3, 400), 1\nkcps chani 1\nout oscili:a(.3, kcps)"
		params   = nameParam + "\nxvalue, Svalue: the channel's value; numbers, audio and strings have separate channels"
		byNumber = "kchannel: the number of a channel, from 0; it is the channel with that number for its name\nxvalue: the channel's value"
	)
	audioUnit := func(access builtin.Access) func() ugens.Unit {
		return func() ugens.Unit { return &audioChannels{access: access} }
	}
	controlUnit := func(access builtin.Access) func() ugens.Unit {
		return func() ugens.Unit { return &controlChannel{access: access} }
	}
	playing := func() ugens.Unit { return &textChannel{onlyPlays: true} }
	builtin.Declare(builtin.Opcode{
		Name: "chnget", Family: family, Doc: "Reads a named channel. One that nothing has written gives 0.", Example: control, Params: params,
		Forms: []builtin.Form{
			{Signature: "ivalue <- Sname", Effects: uses, Once: func(c *ugens.Init) error {
				c.Set(0, builtin.HostOf(c).Cell(channel(c.Text(0)), 0).Value())
				return useChannel(c, c.Text(0), wire.K, builtin.Reads)
			}},
			{Signature: "kvalue <- Sname", Effects: uses, New: controlUnit(builtin.Reads)},
			{Signature: "avalue <- Sname", Effects: uses, New: audioUnit(builtin.Reads)},
			{Signature: "Svalue <- Sname", Effects: builtin.Conducts, New: ugens.New[textChannel]},
		},
	}, builtin.Opcode{
		Name: "chnset", Family: family, Doc: "Writes a named channel.", Example: control, Params: params,
		Forms: []builtin.Form{
			{Signature: "<- ivalue, Sname", Effects: uses, Once: func(c *ugens.Init) error {
				builtin.HostOf(c).Cell(channel(c.Text(1)), 0).Set(c.Float(0))
				return useChannel(c, c.Text(1), wire.K, builtin.Writes)
			}},
			{Signature: "<- kvalue, Sname", Effects: uses, New: controlUnit(builtin.Writes)},
			{Signature: "<- avalue, Sname", Effects: uses, New: audioUnit(builtin.Writes)},
			{Signature: "<- Svalue, Sname", Effects: builtin.Conducts, New: ugens.New[textChannel]},
		},
	}, builtin.Opcode{
		Name: "chnmix", Family: family, Doc: "Adds a signal to a named audio channel.", Example: audio, Params: nameParam + "\navalue: the signal to add",
		Forms: []builtin.Form{{Signature: "<- avalue, Sname", Effects: uses, New: audioUnit(builtin.Adds)}},
	}, builtin.Opcode{
		Name: "chnclear", Family: family, Doc: "Clears named audio channels.", Example: audio, Params: nameParam,
		Forms: []builtin.Form{{Signature: "<- Sname1, Sname...", Effects: uses, New: audioUnit(builtin.Clears)}},
	}, builtin.Opcode{
		Name: "chngetks", Family: family, Doc: "Reads a string channel in each period, but not at init time.", Example: text, Params: params,
		Forms: []builtin.Form{{Signature: "Svalue <- Sname", Effects: builtin.Conducts, New: playing}},
	}, builtin.Opcode{
		Name: "chnsetks", Family: family, Doc: "Writes a string channel in each period, but not at init time.", Example: text, Params: params,
		Forms: []builtin.Form{{Signature: "<- Svalue, Sname", Effects: builtin.Conducts, New: playing}},
	}, builtin.Opcode{
		Name: "chani", Family: family, Doc: "Reads a numbered channel. One that nothing has written gives 0.", Example: numbered, Params: byNumber,
		Forms: []builtin.Form{
			{Signature: "kvalue <- kchannel", Effects: uses, New: controlUnit(builtin.Reads)},
			{Signature: "avalue <- kchannel", Effects: uses, New: audioUnit(builtin.Reads)},
		},
	}, builtin.Opcode{
		Name: "chano", Family: family, Doc: "Writes a numbered channel.", Example: numbered, Params: byNumber,
		Forms: []builtin.Form{
			{Signature: "<- kvalue, kchannel", Effects: uses, New: controlUnit(builtin.Writes)},
			{Signature: "<- avalue, kchannel", Effects: uses, New: audioUnit(builtin.Writes)},
		},
	})
}

func channel(name string) builtin.Address { return builtin.Address{Space: builtin.Channel, Name: name} }

// named is the name or the number of a channel, which the piece may change as the note plays.
type named struct {
	arg    int
	fixed  bool
	text   *wire.Object // nil for a number
	number float64
	opened string
}

func (n *named) watch(c *ugens.Init, arg int, kind wire.Kind, access builtin.Access) (builtin.Address, error) {
	a := &builtin.Setup(c).Args[arg]
	if *n = (named{arg: arg, fixed: a.Fixed}); !n.fixed {
		builtin.HostOf(c).Exclusive()
	}
	if a.Type.Kind == wire.S {
		n.text, n.opened = a.Object, c.Text(arg)
	} else if err := n.renumber(c.Float(arg)); err != nil {
		return builtin.Address{}, err
	}
	return channel(n.opened), useChannel(c, n.opened, kind, access)
}

func (n *named) renumber(number float64) error {
	if !(number > -0.5 && number < math.MaxInt32) {
		return fmt.Errorf("%g cannot be the number of a channel", number)
	}
	n.number, n.opened = number, strconv.Itoa(int(math.RoundToEven(number)))
	return nil
}

func (n *named) renamed(b *ugens.Block) bool {
	before := n.opened
	if n.text != nil {
		n.opened = n.text.Text
	} else if number := b.At(n.arg, 0); number != n.number {
		if err := n.renumber(number); err != nil {
			b.Fail("%w", err)
		}
	}
	return n.opened != before
}

type controlChannel struct {
	access builtin.Access
	host   builtin.Host
	name   named
	cell   builtin.Cell
}

func (ch *controlChannel) Init(c *ugens.Init) error {
	address, err := ch.name.watch(c, len(builtin.Setup(c).Args)-1, wire.K, ch.access)
	ch.host, ch.cell = builtin.HostOf(c), builtin.HostOf(c).Cell(address, ch.access)
	return err
}

func (ch *controlChannel) Process(b *ugens.Block) {
	if !ch.name.fixed && ch.name.renamed(b) {
		ch.cell = ch.host.Cell(channel(ch.name.opened), ch.access)
	}
	if ch.access == builtin.Reads {
		ch.cell.Read(b, b.Out(0))
	} else {
		ch.cell.Write(b, b.In(0))
	}
}

type audioChannels struct {
	access builtin.Access
	host   builtin.Host
	names  []named
	ports  []builtin.Port
}

func (ch *audioChannels) Init(c *ugens.Init) error {
	ch.host, ch.names, ch.ports = builtin.HostOf(c), ch.names[:0], ch.ports[:0]
	for i := range builtin.Setup(c).Args {
		if builtin.Setup(c).Kind(i) == wire.A {
			continue
		}
		var name named
		address, err := name.watch(c, i, wire.A, ch.access)
		if err != nil {
			return err
		}
		ch.ports, ch.names = append(ch.ports, ch.host.Port(address, ch.access)), append(ch.names, name)
	}
	return nil
}

func (ch *audioChannels) Process(b *ugens.Block) {
	for i := range ch.ports {
		if name := &ch.names[i]; !name.fixed && name.renamed(b) {
			ch.ports[i] = ch.host.Port(channel(name.opened), ch.access)
		}
		switch port := ch.ports[i]; ch.access {
		case builtin.Reads:
			port.Read(b, b.Out(0))
		case builtin.Adds:
			port.Add(b, b.In(0))
		case builtin.Writes:
			port.Write(b, b.In(0))
		default:
			port.Clear(b)
		}
	}
}

// texts holds the string channels. Only the scheduler's thread touches it.
type texts map[string]*heldText

type heldText struct {
	value string
	room  int // the longest value so far, which counts against the memory limit
}

func textsOf(c *ugens.Init) texts {
	all, _ := builtin.HostOf(c).Shared("string channels", func() (any, error) { return texts{}, nil })
	return all.(texts)
}

func (all texts) get(name string) string {
	if held := all[name]; held != nil {
		return held.value
	}
	return ""
}

func (all texts) set(host builtin.Host, name, value string) {
	held := all[name]
	if held == nil {
		held = new(heldText)
		all[name] = held
		host.Keep(float64(entryBytes+len(name)), "the string channel")
	}
	if held.value = value; len(value) > held.room {
		host.Keep(float64(len(value)-held.room), "the string channel")
		held.room = len(value)
	}
}

// textChannel reads or writes a string channel in every period, and at init time too unless it only plays.
type textChannel struct {
	onlyPlays, reads bool
	host             builtin.Host
	texts            texts
	value, name      *wire.Object
}

func (ch *textChannel) Init(c *ugens.Init) error {
	setup, access := builtin.Setup(c), builtin.Writes
	ch.host, ch.texts, ch.value, ch.name = builtin.HostOf(c), textsOf(c), setup.Args[0].Object, setup.Args[len(setup.Args)-1].Object
	if ch.reads = len(setup.Results) > 0; ch.reads {
		ch.value, access = setup.Results[0].Object, builtin.Reads
	}
	err := useChannel(c, ch.name.Text, wire.S, access)
	if !ch.onlyPlays {
		ch.Process(nil)
	}
	return err
}

func (ch *textChannel) Process(*ugens.Block) {
	if ch.reads {
		ch.value.Text = ch.texts.get(ch.name.Text)
	} else {
		ch.texts.set(ch.host, ch.name.Text, ch.value.Text)
	}
}
