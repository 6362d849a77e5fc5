package midi

import (
	"sort"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = `
		kstatus: the kind of message, such as 144 for a key that is struck; 0 in a period without one
		kchannel: its channel, from 1 to 16
		kfirst, ksecond: its two values, from 0 to 127
		kprogram: the program, from 1 to 128; -1 in a period without a change
		kcontroller: the controller that has moved
		kvalue: its value, from 0 to 127; -1 in a period without a change
		ichannel: the only channel to watch, or 0 for all
		icontroller: the only controller to watch, or 0 for all`
	declare := func(name, doc, example, signature string, tell func(m *midi.Message, c *listener) bool, quiet ...float64) {
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc + " Messages that come together are told in successive periods.", Params: params, Example: sounding(example, "440 + k1"),
			Forms: []builtin.Form{{Signature: signature, New: func() ugens.Unit { return &listener{tell: tell, quiet: quiet} }}},
		})
	}
	declare("midiin", "Tells each channel message of the MIDI file.", "k1, k2, k3, k4 midiin", "kstatus, kchannel, kfirst, ksecond <-", func(m *midi.Message, l *listener) bool {
		l.told = [4]float64{float64(m.Kind), float64(m.Channel + 1), float64(m.Data[0]), float64(m.Data[1])}
		return true
	}, 0)
	declare("pgmchn", "Tells each change of program in the MIDI file.", "k1, k2 pgmchn", "kprogram, kchannel <- ichannel=0", func(m *midi.Message, l *listener) bool {
		if m.Kind != midi.ProgramSet || !l.watches(0, m.Channel+1) {
			return false
		}
		l.told = [4]float64{float64(m.Data[0]) + 1, float64(m.Channel + 1)}
		return true
	}, -1, 0)
	declare("ctlchn", "Tells each move of a controller in the MIDI file.", "k1, k2, k3 ctlchn", "kvalue, kcontroller, kchannel <- ichannel=0, icontroller=0",
		func(m *midi.Message, l *listener) bool {
			if m.Kind != midi.Control || !l.watches(0, m.Channel+1) || !l.watches(1, m.Data[0]) {
				return false
			}
			l.told = [4]float64{float64(m.Data[1]), float64(m.Data[0]), float64(m.Channel + 1)}
			return true
		}, -1, -1, 0)
}

// listener tells the messages of the song, one in a period.
type listener struct {
	tell  func(*midi.Message, *listener) bool
	quiet []float64 // the first results in a period without a message

	messages []midi.Message // still to come
	frameOf  func(seconds float64) int64
	only     []float64
	ksmps    int64
	told     [4]float64
}

func (l *listener) watches(arg int, value byte) bool {
	return l.only[arg] == 0 || l.only[arg] == float64(value)
}

func (l *listener) Init(c *ugens.Init) error {
	host := builtin.HostOf(c)
	l.messages, l.only, l.ksmps = nil, c.Floats(0), int64(c.Ksmps)
	if song, frameOf := host.Song(); song != nil {
		from := host.Start() - host.Start()%l.ksmps
		l.frameOf = frameOf
		l.messages = song.Messages[sort.Search(len(song.Messages), func(i int) bool { return frameOf(song.Messages[i].Seconds) >= from }):]
	}
	return nil
}

func (l *listener) Process(b *ugens.Block) {
	end := b.Frame() - b.Frame()%l.ksmps
	for k := range b.Periods() {
		end += l.ksmps
		heard := false
		for !heard && len(l.messages) > 0 && l.frameOf(l.messages[0].Seconds) < end {
			heard = l.messages[0].Kind != midi.TempoChanges && l.tell(&l.messages[0], l)
			l.messages = l.messages[1:]
		}
		if !heard {
			copy(l.told[:], l.quiet)
		}
		for i := range builtin.Wires(b).Results {
			b.Out(i)[k] = l.told[i]
		}
	}
}
