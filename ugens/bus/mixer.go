package bus

import (
	"fmt"
	"math"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	declare := func(name, doc string, form builtin.Form) {
		form.Effects = builtin.UsesBus
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc, Forms: []builtin.Form{form},
			Params: `
				isend: any whole number that names the sender, such as its instrument
				ibus: any whole number that names the bus
				ichannel: the channel of the bus, from 0
				xgain: the level of that sender on that bus, as a factor; 0 until it is set
				asig: the signal`,
			Example: tone + "MixerSetLevel_i 2, 9, .5\nMixerSetLevel 1, 9, line:k(0, p3, 1)\nMixerSend asig, 1, 9, 0\n" +
				"out MixerReceive(9, 0) * MixerGetLevel(2, 9)\nMixerClear",
		})
	}
	declare("MixerSetLevel", "Sets the level at which MixerSend adds a sender to a bus of the mixer.",
		builtin.Form{Signature: "<- isend, ibus, kgain", New: ugens.New[levelSetter]})
	declare("MixerSetLevel_i", "Sets the level at which MixerSend adds a sender to a bus of the mixer, at init time.",
		builtin.Form{Signature: "<- isend, ibus, igain", Once: func(c *ugens.Init) error {
			mixerLevel(c, 0, 0).Set(c.Float(2))
			return nil
		}})
	declare("MixerGetLevel", "Gives the level at which a sender is added to a bus of the mixer.",
		builtin.Form{Signature: "kgain <- isend, ibus", New: ugens.New[levelGetter]})
	declare("MixerSend", "Adds a signal to a channel of a bus of the mixer, at the level that MixerSetLevel has set.",
		builtin.Form{Signature: "<- asig, isend, ibus, ichannel", New: ugens.New[mixerSender]})
	declare("MixerReceive", "Gives what has been sent to a channel of a bus of the mixer.",
		builtin.Form{Signature: "asig <- ibus, ichannel", New: ugens.New[mixerReceiver]})
	declare("MixerClear", "Clears every bus of the mixer. It belongs after the last MixerReceive.",
		builtin.Form{Signature: "<-", New: ugens.New[mixerClearer]})
}

// spareStrips is how many channels of the mixer may come into use after a MixerClear has started.
const spareStrips = 64

// mixer numbers the channels of its buses as they come into use, so that MixerClear can open them beforehand.
type mixer struct {
	sync.Mutex // a reinit may look, on any thread
	strips     map[[2]float64]int
	cleared    int // by the latest MixerClear
}

func mixerOf(c *ugens.Init) *mixer {
	m, _ := builtin.HostOf(c).Shared("mixer", func() (any, error) { return &mixer{strips: map[[2]float64]int{}}, nil })
	return m.(*mixer)
}

func strip(number int) builtin.Address {
	return builtin.Address{Space: builtin.Channel, Name: "#mixer", Index: number}
}

// openStrip opens the channel that argument arg and the next one name.
func openStrip(c *ugens.Init, arg int, access builtin.Access) (builtin.Port, error) {
	m, key := mixerOf(c), [2]float64{math.Trunc(c.Float(arg)), math.Trunc(c.Float(arg + 1))}
	if math.IsNaN(key[0]) || !(key[1] >= 0) {
		return nil, fmt.Errorf("the mixer has no channel %g of bus %g", key[1], key[0])
	}
	m.Lock()
	number, known := m.strips[key]
	if !known {
		number = len(m.strips)
		m.strips[key] = number
	}
	cleared := m.cleared
	m.Unlock()
	if cleared > 0 && number >= cleared {
		return nil, fmt.Errorf("more than %d channels of the mixer have come into use since MixerClear started; start their MixerReceive no later than it", spareStrips)
	}
	return builtin.HostOf(c).Port(strip(number), access), nil
}

// mixerLevel opens the level that argument arg and the next one name.
func mixerLevel(c *ugens.Init, arg int, access builtin.Access) builtin.Cell {
	return builtin.HostOf(c).Cell(channel(fmt.Sprintf("#mixer level %g to %g", math.Trunc(c.Float(arg)), math.Trunc(c.Float(arg+1)))), access)
}

type levelSetter struct{ level builtin.Cell }

func (s *levelSetter) Init(c *ugens.Init) error {
	s.level = mixerLevel(c, 0, builtin.Writes)
	return nil
}

func (s *levelSetter) Process(b *ugens.Block) { s.level.Write(b, b.In(2)) }

type levelGetter struct{ level builtin.Cell }

func (g *levelGetter) Init(c *ugens.Init) error {
	g.level = mixerLevel(c, 0, builtin.Reads)
	return nil
}

func (g *levelGetter) Process(b *ugens.Block) { g.level.Read(b, b.Out(0)) }

type mixerSender struct {
	level builtin.Cell
	port  builtin.Port
}

func (s *mixerSender) Init(c *ugens.Init) (err error) {
	s.level = mixerLevel(c, 1, builtin.Reads)
	s.port, err = openStrip(c, 2, builtin.Adds)
	return err
}

func (s *mixerSender) Process(b *ugens.Block) {
	in, scaled, levels := b.In(0), b.Temp(0), b.Temp(1)[:b.Periods()]
	s.level.Read(b, levels)
	for k, end := 0, 0; k < len(levels); k = end {
		for end = k + 1; end < len(levels) && levels[end] == levels[k]; {
			end++
		}
		lo, _ := b.Period(k)
		_, hi := b.Period(end - 1)
		simd.MulConst(scaled[lo:hi], in[lo:hi], levels[k]+0) // as runs join the two zeros, their signs must not count
	}
	s.port.Add(b, scaled)
}

type mixerReceiver struct{ port builtin.Port }

func (r *mixerReceiver) Init(c *ugens.Init) (err error) {
	r.port, err = openStrip(c, 0, builtin.Reads)
	return err
}

func (r *mixerReceiver) Process(b *ugens.Block) { r.port.Read(b, b.Out(0)) }

type mixerClearer struct{ ports []builtin.Port }

func (cl *mixerClearer) Init(c *ugens.Init) error {
	count := len(cl.ports)
	if m := mixerOf(c); count == 0 {
		m.Lock()
		m.cleared = len(m.strips) + spareStrips
		count = m.cleared
		m.Unlock()
	}
	cl.ports = cl.ports[:0]
	for number := range count {
		cl.ports = append(cl.ports, builtin.HostOf(c).Port(strip(number), builtin.Clears))
	}
	return nil
}

func (cl *mixerClearer) Process(b *ugens.Block) { clearPorts(b, cl.ports) }
