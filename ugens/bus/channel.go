package bus

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		uses    = builtin.UsesBus
		control = "chnset line:k(200, p3, 400), \"pitch\"\nkcps chnget \"pitch\"\nout oscili:a(.3, kcps)"
		audio   = "chnmix oscili:a(.2, 440), \"mix\"\nchnmix oscili:a(.2, 660), \"mix\"\namix chnget \"mix\"\nout amix\nchnclear \"mix\""
	)
	audioUnit := func(access builtin.Access) func() ugens.Unit {
		return func() ugens.Unit { return &audioChannels{access: access} }
	}
	controlUnit := func(access builtin.Access) func() ugens.Unit {
		return func() ugens.Unit { return &controlChannel{access: access} }
	}
	declaration := func(name, doc string, signatures ...string) builtin.Opcode {
		op := builtin.Opcode{
			Name: name, Family: "buses", Example: name + " \"pitch\", 3\n" + tone + "out asig",
			Doc: "Declares " + doc + " channel. Channels need no declaration, and the other arguments are hints for a host, so it has no effect.",
		}
		for _, signature := range signatures {
			op.Forms = append(op.Forms, builtin.Form{Signature: signature, Once: func(*ugens.Init) error { return nil }})
		}
		return op
	}
	builtin.Declare(builtin.Opcode{
		Name: "chnget", Family: "buses", Doc: "Reads a named channel. One that nothing has written gives 0.", Example: control,
		Forms: []builtin.Form{
			{Signature: "ivalue <- Sname", Effects: uses, Once: func(c *ugens.Init) error {
				c.Set(0, builtin.HostOf(c).Cell(channel(c.Text(0)), 0).Value())
				return nil
			}},
			{Signature: "kvalue <- Sname", Effects: uses, New: controlUnit(builtin.Reads)},
			{Signature: "avalue <- Sname", Effects: uses, New: audioUnit(builtin.Reads)},
			{Signature: "Svalue <- Sname", Effects: builtin.Conducts, New: ugens.New[textChannel]},
		},
	}, builtin.Opcode{
		Name: "chnset", Family: "buses", Doc: "Writes a named channel.", Example: control,
		Forms: []builtin.Form{
			{Signature: "<- ivalue, Sname", Effects: uses, Once: func(c *ugens.Init) error {
				builtin.HostOf(c).Cell(channel(c.Text(1)), 0).Set(c.Float(0))
				return nil
			}},
			{Signature: "<- kvalue, Sname", Effects: uses, New: controlUnit(builtin.Writes)},
			{Signature: "<- avalue, Sname", Effects: uses, New: audioUnit(builtin.Writes)},
			{Signature: "<- Svalue, Sname", Effects: builtin.Conducts, New: ugens.New[textChannel]},
		},
	}, builtin.Opcode{
		Name: "chnmix", Family: "buses", Doc: "Adds a signal to a named audio channel.", Example: audio,
		Forms: []builtin.Form{{Signature: "<- avalue, Sname", Effects: uses, New: audioUnit(builtin.Adds)}},
	}, builtin.Opcode{
		Name: "chnclear", Family: "buses", Doc: "Clears named audio channels.", Example: audio,
		Forms: []builtin.Form{{Signature: "<- Sname1, Sname...", Effects: uses, New: audioUnit(builtin.Clears)}},
	},
		declaration("chn_k", "a control", "<- Sname, Tmode, Thints..."),
		declaration("chn_a", "an audio", "<- Sname, imode"),
		declaration("chn_S", "a string", "<- Sname, Tmode"),
	)
}

func channel(name string) builtin.Address { return builtin.Address{Space: builtin.Channel, Name: name} }

// named is the name of a channel, which the piece may change as the note plays.
type named struct {
	text   *wire.Object
	opened string
}

func (n *named) watch(c *ugens.Init, arg int) builtin.Address {
	if !builtin.Setup(c).Args[arg].Fixed {
		builtin.HostOf(c).Exclusive()
	}
	n.text, n.opened = builtin.Setup(c).Args[arg].Object, c.Text(arg)
	return channel(n.opened)
}

func (n *named) renamed() bool {
	changed := n.text.Text != n.opened
	n.opened = n.text.Text
	return changed
}

type controlChannel struct {
	access builtin.Access
	host   builtin.Host
	name   named
	cell   builtin.Cell
}

func (ch *controlChannel) Init(c *ugens.Init) error {
	ch.host, ch.cell = builtin.HostOf(c), builtin.HostOf(c).Cell(ch.name.watch(c, len(builtin.Setup(c).Args)-1), ch.access)
	return nil
}

func (ch *controlChannel) Process(b *ugens.Block) {
	if ch.name.renamed() {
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
		if builtin.Setup(c).Kind(i) == wire.S {
			var name named
			ch.ports = append(ch.ports, builtin.HostOf(c).Port(name.watch(c, i), ch.access))
			ch.names = append(ch.names, name)
		}
	}
	return nil
}

func (ch *audioChannels) Process(b *ugens.Block) {
	for i := range ch.ports {
		if name := &ch.names[i]; name.renamed() {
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

// textChannel reads or writes a string channel, at init time and in every period.
type textChannel struct {
	texts       map[string]string // only the scheduler's thread touches it
	value, name *wire.Object
	reads       bool
}

func (ch *textChannel) Init(c *ugens.Init) error {
	texts, _ := builtin.HostOf(c).Shared("string channels", func() (any, error) { return map[string]string{}, nil })
	ch.texts, ch.value, ch.name = texts.(map[string]string), builtin.Setup(c).Args[0].Object, builtin.Setup(c).Args[len(builtin.Setup(c).Args)-1].Object
	if ch.reads = len(builtin.Setup(c).Results) > 0; ch.reads {
		ch.value = builtin.Setup(c).Results[0].Object
	}
	ch.Process(nil)
	return nil
}

func (ch *textChannel) Process(*ugens.Block) {
	if ch.reads {
		ch.value.Text = ch.texts[ch.name.Text]
	} else {
		ch.texts[ch.name.Text] = ch.value.Text
	}
}
