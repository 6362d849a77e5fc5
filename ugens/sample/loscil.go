package sample

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		args   = "ares... <- xamp, kcps, ifn=-1, ibas=0, imod1=-1, ibeg1=0, iend1=0, imod2=-1, ibeg2=0, iend2=0"
		doc    = " a mono or stereo sound from a table at the speed kcps / ibas, with a loop while the note lasts and another in its release."
		cubic  = " The interpolation is cubic."
		tells  = " It also tells where it is."
		phased = " 0.5, 1.5, isound, 1, 1, 2000, 6000\nout asound * aphase"
		params = `
			ares: the sound, with a result for each channel
			aphase: the frame that is played, over the number of points in the table
			xamp: the gain
			kcps: the pitch, in the unit of ibas
			ifn: the table with the sound
			ibas: the pitch of the recording; 0 takes it from the file in Hz, or else middle C
			imod1, imod2: the loop of the note, and that of its release: 0 none, 1 forward, 2 forward and back, -1 as the file says
			ibeg1, iend1, ibeg2, iend2: the ends of those loops in frames; the whole sound if both are 0`
	)
	opcode := func(name, doc, results, example string, kind loscil) builtin.Opcode {
		return builtin.Opcode{
			Name: name, Facts: builtin.Releases, Family: family, Doc: "Plays" + doc, Params: params, Example: soundTable + example,
			Forms: []builtin.Form{{Signature: results + args, New: func() ugens.Unit { unit := kind; return &unit }}},
		}
	}
	builtin.Declare(
		opcode("loscil", doc, "", "asound loscil 0.5, 1.5, isound, 1, 2, 2000, 6000\nout asound", loscil{}),
		opcode("loscil3", doc+cubic, "", "asound loscil3 0.5, 0.7, isound, 1, 1, 2000, 6000\nout asound", loscil{cubic: true}),
		opcode("loscilphs", doc+tells, "aphase, ", "aphase, asound loscilphs"+phased, loscil{first: 1}),
		opcode("loscil3phs", doc+cubic+tells, "aphase, ", "aphase, asound loscil3phs"+phased, loscil{cubic: true, first: 1}),
	)
}

const (
	noLoop = iota
	forward
	forwardAndBack

	middleC = 261.6255653005986
)

type loop struct {
	mode       int
	start, end float64
}

type loscil struct {
	cubic         bool
	first         int // the result of the first channel: 1 after a phase
	table         *ugens.Table
	channels      int
	perHz         float64 // frames a sample, for each hertz of kcps
	sustain, tail loop
	position      float64
	backward      bool
	inTail        bool
}

func (l *loscil) Init(c *ugens.Init) (err error) {
	*l = loscil{cubic: l.cubic, first: l.first}
	if l.table, l.channels, err = openSound(c, c.Float(2), len(builtin.Setup(c).Results)-l.first); err != nil {
		return err
	}
	t := l.table
	base := c.Float(3)
	if base <= 0 {
		base = t.BaseHz
	}
	if base <= 0 {
		base = middleC
	}
	l.perHz = speedOf(t, c.SR) / base
	if l.sustain, err = l.loopFrom(c, 4, t.Sustain, "sustain"); err != nil {
		return err
	}
	l.tail, err = l.loopFrom(c, 7, t.Tail, "release")
	return err
}

// speedOf returns the frames of a table that go by in one frame of the piece at the original pitch.
func speedOf(t *ugens.Table, sr float64) float64 {
	if t.SampleRate == 0 {
		return 1
	}
	return t.SampleRate / sr
}

func (l *loscil) loopFrom(c *ugens.Init, arg int, own ugens.Loop, name string) (loop, error) {
	frames := float64(l.table.Len() / l.channels)
	p := loop{int(c.Float(arg)), c.Float(arg + 1), c.Float(arg + 2)}
	if p.mode < 0 {
		p = loop{own.Mode, float64(own.Start), min(float64(own.End), frames)}
		if p.start >= p.end {
			p.mode = noLoop
		}
	}
	switch {
	case p.mode > forwardAndBack:
		return p, fmt.Errorf("the mode of the %s loop is %d, but must be -1, 0, 1 or 2", name, p.mode)
	case p.start == 0 && p.end == 0:
		p.end = frames
	case p.mode != noLoop && (!(p.start >= 0 && p.start < p.end) || p.end > frames):
		return p, fmt.Errorf("the %s loop runs from frame %g to %g, but must run forward within the %g frames of table %d",
			name, p.start, p.end, frames, l.table.Number)
	}
	return p, nil
}

func (l *loscil) Process(b *ugens.Block) {
	amp, cps, release := b.In(0), b.In(1), b.Release()
	places := b.Temp(0)
	for n := 0; n < len(places); n++ {
		if n += l.runOn(places[n:], cps[n:]); n < len(places) {
			places[n] = l.position
			l.advance(math.Abs(cps[n]*l.perHz), n >= release)
		}
	}
	if l.first > 0 {
		simd.DivConst(b.Out(0), places, float64(l.table.Len()))
	}
	x, stride := l.table.Data, l.channels
	frames, last := float64(l.table.Len()/stride), len(x)-1
	for channel := range stride {
		out := b.Out(l.first + channel)
		if stride == 1 && !l.cubic && len(places) >= 8 && within(places, frames) {
			index := simd.Index{Scale: 1}
			index.Read(out, x, places, amp, true)
			continue
		}
		for n, p := range places {
			if !(p >= 0 && p < frames) {
				out[n] = 0
				continue
			}
			i, f := int(p)*stride+channel, p-float64(int(p))
			next := x[min(i+stride, last)]
			if l.cubic { // Csound's cubic form runs one frame ahead
				out[n] = amp[n] * simd.Cubic(x[i], next, x[min(i+2*stride, last)], x[min(i+3*stride, last)], f)
			} else {
				out[n] = amp[n] * (x[i] + float64(f*(next-x[i])))
			}
		}
	}
}

// within reports whether all places lie from 0 up to end.
func within(places []float64, end float64) bool {
	for _, p := range places {
		if !(p >= 0 && p < end) {
			return false
		}
	}
	return true
}

// runOn writes places for as long as they run forward without meeting the end of a loop, and returns their number.
func (l *loscil) runOn(places, cps []float64) int {
	if l.backward {
		return 0
	}
	at, end := l.position, l.sustain.end
	if l.inTail {
		end = l.tail.end
	}
	n := 0
	for ; n < len(places); n++ {
		next := at + math.Abs(cps[n]*l.perHz)
		if !(next < end) {
			break
		}
		places[n], at = at, next
	}
	l.position = at
	return n
}

// advance moves on by step frames. Once the note is released, the sustain loop is left at its end.
func (l *loscil) advance(step float64, released bool) {
	p := &l.sustain
	if l.inTail {
		p = &l.tail
	}
	if l.backward {
		if l.position -= step; l.position < p.start {
			l.position, l.backward = p.start+math.Mod(p.start-l.position, p.end-p.start), false
		}
		return
	}
	switch l.position += step; {
	case l.position < p.end:
	case !l.inTail && (released || p.mode == noLoop):
		if l.inTail = true; l.position >= l.tail.end {
			l.tail.mode = noLoop
		}
	case p.mode == forward:
		l.position = p.start + math.Mod(l.position-p.end, p.end-p.start)
	case p.mode == forwardAndBack:
		l.position, l.backward = p.end-math.Mod(l.position-p.end, p.end-p.start), true
	}
}
