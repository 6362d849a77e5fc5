package midi

import (
	"strings"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// These opcodes let one instrument serve the score and MIDI alike: they assign to their arguments in a
// MIDI note, and leave them alone in any other.
func init() {
	const (
		either = " In a note of the score it changes nothing."
		params = `
			xkey: a variable or p-field for the pitch
			xvelocity: a variable or p-field for the velocity, from 1 to 127
			xvalue: a variable or p-field for the value
			icontroller: the controller, from 0 to 127
			inote: the key, from 0 to 127
			xdefault: the value for a MIDI note
			ilow, ihigh: what the least and the greatest value give`
	)
	declare := func(name, doc, example, args string, assigns []int, open ...opener) {
		unit := func() ugens.Unit { return &assigner{open: open} }
		builtin.Declare(builtin.Opcode{
			Name: name, Family: family, Doc: doc + either, Params: params,
			Example: sounding("ka init 440\nkb init 1\n"+name+" "+example, "ka * kb"),
			Forms: []builtin.Form{
				{Signature: "<- " + strings.ReplaceAll(args, "x", "i"), Effects: builtin.UsesBus, Assigns: assigns, Once: func(c *ugens.Init) error { return unit().Init(c) }},
				{Signature: "<- " + strings.ReplaceAll(args, "x", "k"), Effects: builtin.UsesBus | builtin.Updates, Assigns: assigns, New: unit},
			},
		})
	}
	ofKey := func(give func(k midi.Key, a4 float64) float64) opener {
		return func(c *ugens.Init) (reading, error) {
			value := give(keyOf(c), c.A4)
			return reading{give: func([3]float64, float64, float64) float64 { return value }}, nil
		}
	}
	key := func(name, doc string, pitch func(k midi.Key, a4 float64) float64) {
		declare(name, doc, "ka, kb", "xkey, xvelocity", []int{0, 1}, ofKey(pitch), ofKey(func(k midi.Key, _ float64) float64 { return k.Velocity }))
	}
	number := func(k midi.Key, _ float64) float64 { return k.Number }
	key("midinoteonkey", "Gives the key of a MIDI note as a number, and its velocity.", number)
	key("midinoteoff", "Gives the key of a MIDI note as a number, and the velocity that started it, as in Csound.", number)
	key("midinoteoncps", "Gives the key of a MIDI note in Hz, and its velocity.", func(k midi.Key, a4 float64) float64 { return midi.Hertz(k.Number, a4) })
	key("midinoteonoct", "Gives the key of a MIDI note as a decimal octave, and its velocity.", func(k midi.Key, _ float64) float64 { return midi.Octave(k.Number) })
	key("midinoteonpch", "Gives the key of a MIDI note as octave.pitch-class, and its velocity.", func(k midi.Key, _ float64) float64 { return midi.PitchClass(k.Number) })

	// after reads a source, and scales it by the two arguments after the variable.
	after := func(from source) opener {
		return source(func(c *ugens.Init) ([]slot, int, error) {
			slots, next, err := from(c)
			return slots, next + 1, err
		}).scaled(false)
	}
	const ranged = "xvalue, ilow=0, ihigh=127"
	declare("midicontrolchange", "Gives a controller of a MIDI note's channel.", "1, ka", "icontroller, "+ranged, []int{1}, after(controllers(1, false, 0)))
	declare("midipolyaftertouch", "Gives the pressure on one key of a MIDI note's channel.", "60, ka", "inote, "+ranged, []int{1}, after(controllers(1, false, midi.KeyPressures)))
	declare("midichannelaftertouch", "Gives the pressure on a MIDI note's channel.", "ka", ranged, []int{0}, after(own(midi.Aftertouch)))
	declare("midipitchbend", "Gives the pitch bend of a MIDI note's channel: from -1 to 1, which count as 1/127 of the range.", "ka", ranged, []int{0}, after(own(midi.Bend)))
	declare("midiprogramchange", "Gives the program of a MIDI note's channel: from 0, or -1 before the first.", "ka", "xvalue", []int{0}, func(c *ugens.Init) (reading, error) {
		return reading{slots: []slot{openSlot(c, keyOf(c).Channel, midi.Program)}, give: func(program [3]float64, _, _ float64) float64 { return program[0] - 1 }}, nil
	})
	declare("mididefault", "Gives a variable a value in a MIDI note.", "220, ka", "xdefault, xvalue", []int{1}, func(*ugens.Init) (reading, error) {
		return reading{high: 1, give: func(_ [3]float64, value, _ float64) float64 { return value }}, nil
	})
}

// assigner gives each result a reading, in a MIDI note.
type assigner struct {
	open     []opener
	readings []reading
}

func (a *assigner) Init(c *ugens.Init) error {
	if a.readings = a.readings[:0]; keyOf(c).Channel == 0 {
		return nil
	}
	for i, open := range a.open {
		r, err := open(c)
		if err != nil {
			return err
		}
		c.Set(i, r.now(c))
		a.readings = append(a.readings, r)
	}
	return nil
}

func (a *assigner) Process(b *ugens.Block) {
	for i, r := range a.readings {
		if builtin.Wires(b).Results[i].Type.Kind == wire.K {
			r.fill(b, b.Out(i))
		}
	}
}
