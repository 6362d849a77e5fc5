package bus

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const instance = "\nSid: a name that picks among the notes: an inlet hears only the outlets with the same one"
	declare := func(suffix, what, value, id, example string) {
		name, params := "Sname", "Sname: the name that connect knows it by"
		if id != "" {
			name, params = name+", Sid", params+id
		}
		params += "\nasig, ksig, asigs: the " + what
		builtin.Declare(builtin.Opcode{
			Name: "outlet" + suffix, Family: family, Params: params, Example: example,
			Doc:   "Sends " + what + " to the inlets that connect has joined to this outlet.",
			Forms: []builtin.Form{{Signature: "<- " + name + ", " + value, Effects: builtin.UsesBus | steppedIf(suffix == "v"), New: ugens.New[outlet]}},
		}, builtin.Opcode{
			Name: "inlet" + suffix, Family: family, Params: params, Example: example,
			Doc:   "Gives the sum of the " + what + " of the outlets that connect has joined to this inlet, over all their notes.",
			Forms: []builtin.Form{{Signature: value + " <- " + name, Effects: builtin.UsesBus, New: ugens.New[inlet]}},
		})
	}
	declare("a", "audio", "asig", "", flowExample("outleta \"out\", oscili:a(.3, 440)", "asig inleta \"in\"\nout asig"))
	declare("k", "control values", "ksig", "", flowExample("kcps line 300, p3, 600\noutletk \"out\", kcps", "kcps inletk \"in\"\nout oscili:a(.3, kcps)"))
	declare("kid", "control values", "ksig", instance,
		flowExample("kcps line 300, p3, 600\noutletkid \"out\", \"lead\", kcps", "kcps inletkid \"in\", \"lead\"\nout oscili:a(.3, kcps + 100)"))
	declare("v", "arrays of audio", "asigs[]", "",
		flowExample("asigs[] init 2\nasigs[1] = oscili:a(.3, 440)\noutletv \"out\", asigs", "asigs[] init 2\nasigs inletv \"in\"\nout asigs[1]"))
}

func steppedIf(stepped bool) builtin.Effects {
	if stepped {
		return builtin.Stepped
	}
	return 0
}

// sumAddress returns the bus on which the outlets add up for one signal of an inlet. Control values travel
// on buses too, so that notes which meet within a period do not count twice.
func sumAddress(inlet terminal, value *wire.Arg, id string, element int) builtin.Address {
	rate := " k "
	if value.Type.Kind == wire.A {
		rate = " a "
	}
	name := "#inlet " + strconv.Itoa(inlet.instrument) + rate + inlet.name + " " + id
	return builtin.Address{Space: builtin.Channel, Name: name, Index: element}
}

// signalCount returns the length of an array of audio, or 1 for a single signal.
func signalCount(c *ugens.Init, value *wire.Arg) int {
	if !value.Type.Array {
		return 1
	}
	return len(value.Object.Array.Numbers) / builtin.HostOf(c).Orchestra().Ksmps
}

// frameTemp is Block.Temp with a value for each frame, whatever the unit's rate.
func frameTemp(b *ugens.Block, i int) []float64 {
	clock := builtin.Wires(b).Clock
	return clock.Scratch.Temp(i)[:clock.Frames.Hi-clock.Frames.Lo]
}

type outlet struct {
	ports   []builtin.Port // for each inlet, one a signal
	signals int
	array   recording.Inputs
}

func (o *outlet) Init(c *ugens.Init) error {
	args, id := builtin.Setup(c).Args, ""
	if len(args) == 3 {
		id = c.Text(1)
	}
	value := &args[len(args)-1]
	if o.ports, o.signals = o.ports[:0], signalCount(c, value); value.Type.Array {
		o.array.Open(c, len(args)-1)
	}
	for _, sink := range sinksOf(c) {
		for i := range o.signals {
			o.ports = append(o.ports, builtin.HostOf(c).Port(sumAddress(sink, value, id, i), builtin.Adds))
		}
	}
	return nil
}

func (o *outlet) Process(b *ugens.Block) {
	last := len(builtin.Wires(b).Args) - 1
	var x []float64
	switch kind := builtin.Wires(b).Args[last].Type; {
	case kind.Array:
		for i, port := range o.ports {
			if signal := o.array.At(b, i%o.signals); signal != nil {
				port.Add(b, signal)
			}
		}
		return
	case kind.Kind == wire.A:
		x = b.In(last)
	default:
		x = frameTemp(b, 0)
		for k, value := range b.Control(last) {
			lo, hi := b.Period(k)
			simd.Fill(x[lo:hi], value)
		}
	}
	for _, port := range o.ports {
		port.Add(b, x)
	}
}

// tap takes one signal for an inlet. The first tap to play in a period empties the sum, and leaves a copy
// for the other notes of its instrument, with the number of each frame as a stamp.
//
// The first note ever to read a sum plays before those others. So it need not look at the stamps, and stays wide.
type tap struct {
	sum, emptied        builtin.Port // two ways to one bus, so that the engine sees that it ends by clearing
	copied, stamps      builtin.Port
	eldest              bool
	start, next, period int64 // next is the frame after the eldest's last call
}

func (t *tap) open(c *ugens.Init, sum builtin.Address) {
	host, copied, stamps := builtin.HostOf(c), sum, sum
	copied.Name, stamps.Name = sum.Name+" copy", sum.Name+" stamps"
	if !host.Reiniting() && !host.Tied() {
		p1, _ := host.P(1)
		t.eldest, t.start, t.period = graphOf(c).firstToRead(sum) && p1 == math.Trunc(p1), host.Start(), int64(host.Orchestra().Ksmps)
		t.next = t.start - t.start%t.period
		// What has piled up while no inlet played is dropped.
		piled, stamped := host.Between(sum), host.Between(stamps)
		for i := range stamped {
			if last := stamp(t.next + int64(i) - t.period); stamped[i] != last {
				piled[i], stamped[i] = 0, last
			}
		}
	}
	access := builtin.Writes
	if !t.eldest {
		access |= builtin.Reads
	}
	t.sum, t.emptied = host.Port(sum, builtin.Reads), host.Port(sum, builtin.Clears)
	t.copied, t.stamps = host.Port(copied, access), host.Port(stamps, access)
}

// stamp is never 0, which a bus that nothing has written holds.
func stamp(frame int64) float64 { return float64(frame) + 0.5 }

func (t *tap) take(b *ugens.Block, dst []float64) {
	if b.Frame() == t.start && t.start%t.period != 0 { // the frames of its first period that precede the note must not pile up
		frames := &builtin.Wires(b).Clock.Frames
		own := *frames
		*frames = wire.Range{Lo: own.Lo - int(t.start%t.period), Hi: own.Lo}
		t.takeFrames(b, frameTemp(b, 3))
		*frames = own
	}
	t.takeFrames(b, dst)
}

func (t *tap) takeFrames(b *ugens.Block, dst []float64) {
	stamps, frame := frameTemp(b, 1), b.Frame()
	t.sum.Read(b, dst)
	t.emptied.Clear(b)
	if t.eldest {
		if frame-t.next >= t.period { // a branch has skipped it, and the sum has piled up
			clear(dst[:min(int(t.period-frame%t.period), len(dst))])
		}
		t.next = frame + int64(len(dst))
	} else {
		copied := frameTemp(b, 2)
		t.stamps.Read(b, stamps)
		t.copied.Read(b, copied)
		for i, last := range stamps {
			if now := frame + int64(i); last == stamp(now) {
				dst[i] += copied[i]
			} else if last != stamp(now-t.period) {
				dst[i] = 0
			}
		}
	}
	const seeds = 32
	for i := range stamps[:min(seeds, len(stamps))] {
		stamps[i] = stamp(frame + int64(i))
	}
	for n := seeds; n < len(stamps); n *= 2 {
		simd.AddConst(stamps[n:min(2*n, len(stamps))], stamps, float64(n))
	}
	t.copied.Write(b, dst)
	t.stamps.Write(b, stamps)
}

type inlet struct {
	taps    []tap
	outputs recording.Outputs
	control bool
}

func (in *inlet) Init(c *ugens.Init) error {
	value, id := &builtin.Setup(c).Results[0], ""
	if len(builtin.Setup(c).Args) == 2 {
		id = c.Text(1)
	}
	signals := signalCount(c, value)
	if signals == 0 {
		return fmt.Errorf("the array of inlet %q has no size; give it one with init", c.Text(0))
	}
	if in.control = value.Type.Kind == wire.K; len(in.taps) != signals {
		in.taps = make([]tap, signals)
	}
	in.outputs.Size(c, signals)
	for i := range in.taps {
		in.taps[i].open(c, sumAddress(terminalOf(c), value, id, i))
	}
	return nil
}

func (in *inlet) Process(b *ugens.Block) {
	if !in.control {
		for i, out := range in.outputs.Of(b) {
			in.taps[i].take(b, out)
		}
		return
	}
	frames, out := frameTemp(b, 0), b.Out(0)
	in.taps[0].take(b, frames)
	for k := range out {
		lo, _ := b.Period(k)
		out[k] = frames[lo]
	}
}
