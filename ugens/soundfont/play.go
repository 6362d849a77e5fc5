package soundfont

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/audio/sf2"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/scan"
)

// noteParams explains what the players share.
const noteParams = `
	ares, aleft, aright: the sound
	ivel: the velocity, from 0 to 127, which picks samples but does not change their level
	inotenum: the MIDI key, from 0 to 127
	xamp: the gain; at 1 a full sample peaks at 0.3 times 32768
	xfreq, kpitch: a factor for the pitch of the key, or with iflag the pitch in Hz
	ipreindex: the number that sfpassign or sfpreset gave the preset
	iflag: unless 0, the key only picks samples, and the pitch is given in Hz`

func init() {
	for _, kind := range []player{
		{stereo: true}, {}, {stereo: true, cubic: true}, {cubic: true},
		{bare: true, stereo: true}, {bare: true}, {bare: true, stereo: true, cubic: true}, {bare: true, cubic: true},
	} {
		builtin.Declare(kind.opcode())
	}
}

func (p player) opcode() builtin.Opcode {
	name, what, source, example, chosen := "sfplay", "a preset", "ipreindex", assigned, "1"
	if p.bare {
		name, what, source, example, chosen = "sfinstr", "an instrument", "instrnum, ifilhandle", loaded, "1, ifont"
	}
	interpolation := "linear"
	if p.cubic {
		name, interpolation = name+"3", "cubic"
	}
	results, channels, sum := "aleft, aright", "stereo", "aleft + aright"
	if !p.stereo {
		name, results, channels, sum = name+"m", "ares", "mono", "ares"
	}
	form := builtin.Form{
		Signature: results + " <- ivel, inotenum, xamp, xfreq, " + source + ", iflag=0, ioffset=0, ienv=0",
		New:       func() ugens.Unit { unit := p; return &unit },
	}
	if !p.bare {
		form.Effects = builtin.UsesBus
	}
	return builtin.Opcode{
		Name: name, Family: family,
		Doc: fmt.Sprintf("Plays a key of %s of a SoundFont in %s, with %s interpolation. Its loops last until the note ends.", what, channels, interpolation),
		Params: noteParams + handleParam + `
			instrnum: the number of the instrument, as sfilist prints it
			ioffset: how many points of each sample to skip
			ienv: 0 for no envelope; 1 for the font's attack, straight decay and sustain; 2 for the same with an exponential decay`,
		Example: fmt.Sprintf("%s%s %s 100, 64, 0.8 / 32768, 1, %s\nout %s", example, results, name, chosen, sum),
		Forms:   []builtin.Form{form},
	}
}

type player struct {
	bare, stereo, cubic bool // bare plays an instrument, not a preset

	data    []int16
	layers  []layer
	voices  []voice
	shaped  bool
	eachOne bool // the envelope moves in every sample, not every period, as that of Csound's sfplaym does
}

// voice is a layer as it plays. Its places count from origin in the font's points.
type voice struct {
	origin                  int
	position                float64
	end, loopStart, loopEnd float64
	envelope
}

func (p *player) Init(c *ugens.Init) (err error) {
	flag := 5
	if p.bare {
		flag++
	}
	n := noteOf(c, flag)
	if n.stereo = p.stereo; p.bare {
		p.layers, err = n.bareLayers(c, p.layers[:0])
	} else {
		p.layers, err = n.presetLayers(c, p.layers[:0], c.Float(4))
	}
	if err != nil {
		return err
	}
	p.data, p.voices = n.font.Data, p.voices[:0]
	p.shaped, p.eachOne = c.Float(flag+2) > 0, !p.bare && !p.stereo && !p.cubic
	for i := range p.layers {
		l, s := &p.layers[i], p.layers[i].sample
		origin := min(s.Start, int64(len(p.data)))
		v := voice{
			origin:    int(origin),
			position:  l.place(0, sf2.StartOffset, sf2.StartCoarseOffset) + c.Float(flag+1),
			end:       l.place(s.End-origin, sf2.EndOffset, sf2.EndCoarseOffset),
			loopStart: l.place(s.LoopStart-origin, sf2.LoopStartOffset, sf2.LoopStartCoarseOffset),
			loopEnd:   l.place(s.LoopEnd-origin, sf2.LoopEndOffset, sf2.LoopEndCoarseOffset),
		}
		if l.loops = l.loops && v.loopStart < v.loopEnd; p.shaped {
			v.envelope = newEnvelope(l.zone, c.KR(), c.Float(flag+2) > 1)
		}
		p.voices = append(p.voices, v)
	}
	return nil
}

// bareLayers appends the layers of the instrument that sfinstr names. It pans them in a straight line.
func (n *note) bareLayers(c *ugens.Init, layers []layer) (_ []layer, err error) {
	if n.font, err = fontOf(c, c.Float(5)); err != nil {
		return nil, err
	}
	if count := len(n.font.Instruments); !(c.Float(4) >= 0 && c.Float(4) < float64(count)) {
		return nil, fmt.Errorf("instrnum is %g, but %q has %d instruments, numbered from 0", c.Float(4), n.font.name, count)
	}
	return n.instrumentLayers(layers, int(c.Float(4)), new(sf2.Zone), func(share float64) float64 { return share })
}

func (p *player) Process(b *ugens.Block) {
	channels := len(builtin.Wires(b).Results)
	for channel := range channels {
		clear(b.Out(channel))
	}
	frequency := b.In(3)
	for i := range p.layers {
		l, v := &p.layers[i], &p.voices[i]
		x := v.trace(b.Temp(0), frequency, l)
		if p.read(x, v.origin); p.shaped {
			p.shape(b, x, &v.envelope)
		}
		l.mix(b, x, 0)
	}
	for channel := range channels {
		scan.Amplify(b, b.Out(channel), 2)
	}
}

// trace writes the places of the next samples, and returns those before the end of the sound.
func (v *voice) trace(places, frequency []float64, l *layer) []float64 {
	position, step, size := v.position, l.step, v.loopEnd-v.loopStart
	for n, f := range frequency {
		if !l.loops && !(position <= v.end) {
			v.position = position
			return places[:n]
		}
		places[n] = position
		next := position + float64(f*step)
		switch {
		case l.loops && next >= v.loopEnd:
			if next -= size; next >= v.loopEnd {
				next = v.loopStart + math.Mod(next-v.loopStart, size)
			}
		case l.loops && next < v.loopStart && position >= v.loopStart:
			next = v.loopEnd - math.Mod(v.loopStart-next, size)
		case next < 0:
			next = 0
		}
		position = next
	}
	v.position = position
	return places
}

// read turns places into the sound there. Outside the font there is silence.
func (p *player) read(x []float64, origin int) {
	data := p.data
	point := func(i int) float64 {
		if uint(i) < uint(len(data)) {
			return float64(data[i])
		}
		return 0
	}
	for n, place := range x {
		if !(place >= 0 && place < math.MaxInt32) {
			x[n] = 0
			continue
		}
		i, f := origin+int(place), place-float64(int(place))
		if p.cubic && i == origin { // what lies before the sample is no part of it
			i, f = i+1, f-1
		}
		if here, next := point(i), point(i+1); p.cubic {
			x[n] = simd.Cubic(point(i-1), here, next, point(i+2), f)
		} else {
			x[n] = here + float64(f*(next-here))
		}
	}
}

func (p *player) shape(b *ugens.Block, x []float64, e *envelope) {
	if p.eachOne {
		for n := range x {
			x[n] *= e.next()
		}
		return
	}
	for k := range b.Periods() {
		if lo, hi := b.Period(k); lo < len(x) {
			part := x[lo:min(hi, len(x))]
			simd.MulConst(part, part, e.next())
		}
	}
}

// envelope is a zone's attack, decay and sustain, in steps. As in Csound the sustain is read in
// decibels, not centibels, and is silent if the zone gives none.
type envelope struct {
	attack, decay, sustain float64
	fall, factor           float64 // in the decay, level = level * factor + fall
	age, level             float64
}

func newEnvelope(z *sf2.Zone, rate float64, exponential bool) envelope {
	steps := func(g sf2.Generator) float64 {
		if !z.Has(g) {
			return 0
		}
		return rate * simd.Exp2Of(float64(z.Amount(g, 0))/1200)
	}
	e := envelope{attack: steps(sf2.Attack), decay: steps(sf2.Decay), factor: 1}
	if z.Has(sf2.Sustain) {
		e.sustain = math.Pow(10, -float64(max(z.Amount(sf2.Sustain, 0), 0))/20)
	}
	if e.attack == 0 {
		e.level = 1
	}
	if exponential {
		e.factor = math.Pow(e.sustain+0.0001, 1/e.decay)
	} else {
		e.fall = (e.sustain - 1) / e.decay
	}
	return e
}

func (e *envelope) next() float64 {
	switch {
	case e.age < e.attack:
		e.level += 1 / e.attack
	case e.age < e.attack+e.decay:
		e.level = float64(e.level*e.factor) + e.fall
	default:
		e.level = e.sustain
	}
	e.age++
	return e.level
}
