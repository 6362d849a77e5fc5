package midi

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/audio/midi"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

const controllerParams = `
	xres: from the low value to the high one
	ichannel: the MIDI channel, from 1 to 16
	icontroller: the controller, from 0 to 127
	imiddle, ifine: the controllers that give the next seven bits each
	ikey: the key, from 0 to 127
	xlow, xhigh: what the least and the greatest value give
	ifn: a table that shapes the response, from 0 to 1; 0 for none`

// source says which slots an opcode reads, and returns the argument after those that say so.
type source func(c *ugens.Init) (slots []slot, next int, err error)

// controllers is the source of so many controllers, on a channel that argument 0 names or on the note's own.
func controllers(count int, named bool, offset midi.Slot) source {
	return func(c *ugens.Init) (slots []slot, next int, err error) {
		channel := keyOf(c).Channel
		if named {
			if channel, err = channelAt(c, 0); err != nil {
				return nil, 0, err
			}
			next++
		}
		for range count {
			number, err := numberAt(c, next)
			if err != nil {
				return nil, 0, err
			}
			slots, next = append(slots, openSlot(c, channel, offset+number)), next+1
		}
		return slots, next, nil
	}
}

func own(s midi.Slot) source {
	return func(c *ugens.Init) ([]slot, int, error) { return []slot{openSlot(c, keyOf(c).Channel, s)}, 0, nil }
}

// scaled maps the slots, seven bits each, to the two arguments after them. With shaped, a table follows those.
func (from source) scaled(shaped bool) opener {
	return func(c *ugens.Init) (r reading, err error) {
		if r.slots, r.low, err = from(c); err != nil {
			return r, err
		}
		var shape *ugens.Table
		if r.high = r.low + 1; shaped && c.Float(r.high+1) > 0 {
			shape, err = c.Table(c.Float(r.high + 1))
		}
		count := len(r.slots)
		r.give = func(values [3]float64, low, high float64) float64 {
			share := 0.0
			for _, x := range values[:count] {
				share = float64(share*128) + x
			}
			if share /= float64(int(1)<<(7*count) - 1); shape != nil {
				share = pointAt(shape, share, count > 1)
			}
			return between(low, high, share)
		}
		return r, err
	}
}

// ofKeys makes a reading 0 in a note of the score. Without a song no note could have another.
func (open opener) ofKeys(bits string) opener {
	return func(c *ugens.Init) (reading, error) {
		if song, _ := builtin.HostOf(c).Song(); song == nil {
			return reading{}, fmt.Errorf("midic%s reads a controller of a MIDI note, and there is no MIDI file; give one with -F, or use ctrl%s and initc%s", bits, bits, bits)
		}
		r, err := open(c)
		if keyOf(c).Channel == 0 {
			r.give = func([3]float64, float64, float64) float64 { return 0 }
		}
		return r, err
	}
}

// plain gives the value of one slot as it is.
func (from source) plain() opener {
	return func(c *ugens.Init) (r reading, err error) {
		r.slots, _, err = from(c)
		r.give = func(values [3]float64, _, _ float64) float64 { return values[0] }
		return r, err
	}
}

func bend(c *ugens.Init) (reading, error) {
	return reading{slots: []slot{openSlot(c, keyOf(c).Channel, midi.Bend)}, high: 1, give: func(bend [3]float64, low, high float64) float64 {
		return between(low, high, bend[0])
	}}, nil
}

func ofSong(s midi.Slot) source {
	return func(c *ugens.Init) ([]slot, int, error) { return []slot{openSlot(c, 1, s)}, 0, nil }
}

func init() {
	const ofNote = " In a note of the score it gives the low value."
	declare := func(name, doc, example string, open opener, args string) builtin.Opcode {
		return builtin.Opcode{
			Name: name, Family: family, Doc: doc, Params: controllerParams, Example: sounding("kcps "+name+" "+example, "110 + kcps"),
			Forms: []builtin.Form{open.once("ires <- " + strings.ReplaceAll(args, ", k", ", i")), open.playing("kres <- " + args)},
		}
	}
	const ranged = "ilow=0, ihigh=127"
	builtin.Declare(
		declare("midictrl", "A controller of the note's channel."+ofNote, "1, 220, 440", controllers(1, false, 0).scaled(false), "icontroller, "+ranged),
		declare("chanctrl", "A controller of any channel.", "1, 10, 220, 440", controllers(1, true, 0).scaled(false), "ichannel, icontroller, "+ranged),
		declare("polyaft", "The pressure on one key of the note's channel, which starts at 127."+ofNote, "60, 220, 440",
			controllers(1, false, midi.KeyPressures).scaled(false), "ikey, "+ranged),
		declare("aftouch", "The pressure on the note's channel, which starts at 127."+ofNote, "220, 440", own(midi.Aftertouch).scaled(false), ranged),
		declare("pchbend", "The pitch bend of the note's channel. As in Csound, it gives the low value at rest and the high one at a full bend upward.",
			"220, 440", bend, "ilow=-1, ihigh=1"),
	)
	for i, numbers := range []string{"icontroller", "icontroller, ifine", "icontroller, imiddle, ifine"} {
		bits, example := fmt.Sprint(7*(i+1)), strings.Join([]string{"10", "11", "12"}[:i+1], ", ")
		args := numbers + ", klow, khigh, ifn=0"
		what := []string{"A controller", "A value of 14 bits from two controllers", "A value of 21 bits from three controllers"}[i]
		open := controllers(i+1, true, 0).scaled(true)
		op := declare("ctrl"+bits, what+" of any channel.", "1, "+example+", 220, 440", open, "ichannel, "+args)
		if i == 0 {
			op.Doc += " At the audio rate it is smoothed."
			op.Params += "\nicutoff: the cutoff of the smoothing in Hz; 0 takes 5"
			op.Forms = append(op.Forms, builtin.Form{
				Signature: "ares <- ichannel, " + args + ", icutoff=0", Effects: builtin.UsesBus, New: func() ugens.Unit { return &smoothed{reader: reader{open: open}} },
			})
		}
		ofKey := declare("midic"+bits, what+" of the note's channel. It needs a MIDI file, and gives 0 in a note of the score.",
			example+", 220, 440", controllers(i+1, false, 0).scaled(true).ofKeys(bits), args)
		ofKey.Example = "instr 1 ; with -F example.mid\n" + ofKey.Example + "\nendin"
		builtin.Declare(op, ofKey,
			builtin.Opcode{
				Name: "initc" + bits, Family: family, Doc: "Sets what ctrl" + bits + " gives until the song moves it.",
				Params:  controllerParams + "\nivalue: from 0 to 1",
				Example: sounding("initc"+bits+" 1, "+example+", .3\nkcps ctrl"+bits+" 1, "+example+", 220, 440", "kcps"),
				Forms:   []builtin.Form{{Signature: "<- ichannel, " + numbers + ", ivalue", Effects: builtin.UsesBus, Once: preset(controllers(i+1, true, 0))}},
			})
	}
	builtin.Declare(builtin.Opcode{
		Name: "miditempo", Family: family, Doc: "The tempo of the MIDI file.", Params: "ktempo: beats a minute; 120 until the file sets another",
		Example: sounding("ktempo miditempo", "220 + limit(ktempo, 0, 1)"), Forms: []builtin.Form{ofSong(midi.Tempo).plain().playing("ktempo <-")},
	}, builtin.Opcode{
		Name: "midifilestatus", Family: family, Doc: "Whether a MIDI file is playing.", Params: "kplaying: 1 until the file ends, and 0 after that or without one",
		Example: sounding("kplaying midifilestatus", "220 + 220 * kplaying"), Forms: []builtin.Form{ofSong(midi.Playing).plain().playing("kplaying <-")},
	}, builtin.Opcode{
		Name: "midipgm", Family: family, Doc: "The latest program of a channel.",
		Params:  "iprogram: from 1 to 128, or 0 before the first\nichannel: from 1 to 16, or 0 for that of the note",
		Example: sounding("iprogram midipgm 1", "220 + iprogram"),
		Forms: []builtin.Form{source(func(c *ugens.Init) ([]slot, int, error) {
			if c.Float(0) == 0 {
				return own(midi.Program)(c)
			}
			channel, err := channelAt(c, 0)
			return []slot{openSlot(c, channel, midi.Program)}, 0, err
		}).plain().once("iprogram <- ichannel=0")},
	})
}

// preset spreads the last argument over the slots. As in Csound, a single controller keeps its fraction.
func preset(from source) func(*ugens.Init) error {
	return func(c *ugens.Init) error {
		slots, arg, err := from(c)
		if err != nil {
			return err
		}
		if x := c.Float(arg); !(x >= 0 && x <= 1) {
			return fmt.Errorf("ivalue is %g, but must be from 0 to 1", x)
		}
		value := float64(c.Float(arg)*float64(int(1)<<(7*len(slots))-1)) + 0.5
		for i, s := range slots {
			if len(slots) == 1 {
				s.set(value)
			} else {
				s.set(float64(int(value) >> (7 * (len(slots) - 1 - i)) & 127))
			}
		}
		return nil
	}
}

// lag is a one-pole low-pass filter at the control rate.
type lag struct{ pole, last float64 }

func newLag(hertz, rate float64) lag {
	b := 2 - math.Cos(2*math.Pi*hertz/rate)
	return lag{pole: b - math.Sqrt(float64(b*b)-1)}
}

func (l *lag) next(x float64) float64 {
	l.last = float64((1-l.pole)*x) + float64(l.pole*l.last)
	return l.last
}

// smoothed passes a reading through a lag, and joins its values with straight lines.
type smoothed struct {
	reader
	lag
	ksmps int
}

func (s *smoothed) Init(c *ugens.Init) error {
	const cutoff = 5
	hertz := c.Float(cutoff)
	if !(hertz > 0) {
		hertz = 5
	}
	s.lag, s.ksmps = newLag(hertz, c.KR()), c.Ksmps
	return s.reader.Init(c)
}

func (s *smoothed) Process(b *ugens.Block) {
	targets, out := b.Temp(3)[:b.Periods()], b.Out(0)
	s.fill(b, targets)
	for k, target := range targets {
		from := s.last
		step := (s.next(target) - from) / float64(s.ksmps)
		lo, hi := b.Period(k)
		for i := lo; i < hi; i++ {
			out[i] = from + float64(step*float64(i-lo+1))
		}
	}
}
