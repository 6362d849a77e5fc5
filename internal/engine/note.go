package engine

import (
	"github.com/fmrender/fmrender/internal/engine/stretch"
	"github.com/fmrender/fmrender/internal/engine/voice"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/plan"
)

// instrument is one instrument number and what the piece has done with it.
type instrument struct {
	number  int
	body    *ir.Body
	code    *plan.Code // once a note has needed it
	muted   bool
	limit   int // on its notes at once; 0 for none
	played  int
	held    []*note
	kept    []*note // whose state a later note may take over
	shape   *shape  // of its latest voice
	joining joining
}

// note is the scheduler's record of a sounding note. Times are frames of the piece. Jobs carry its
// voices, and never this.
type note struct {
	instrument *instrument
	rank       voice.Rank
	voice      *voice.Voice // the whole; it sleeps while the note is divided
	shape      *shape       // of the whole; nil once that is out of date

	sentAs int64 // the serial of its event, if an instrument sent it
	start  int64
	struck int64 // the start, or the latest tie
	off    int64 // the end of its duration
	end    int64 // the end of its release
	extra  int   // the release, in periods
	holds  bool
	tied   bool
	halved bool
	keyed  bool // a MIDI key holds it

	parts     []part
	room      [1]part
	divisions []division
	replaced  []*voice.Voice // parts that have been divided again
	pipes     []*stretch.Pipe

	mayStop       bool  // a deferred voice may turn it off
	deferredIn    int64 // the latest stretch in which some of it plays on the pool
	kept, retired bool  // its voice is recycled once it is retired and not kept
	tables        []*resource
}

// part is one voice of a note, with its place in the latest stretch.
type part struct {
	note        *note
	voice       *voice.Voice
	shape       *shape
	cast        *stretch.Cast
	seat        stretch.Seat
	shares      stretch.Shares
	deferredIn  int64
	mayRunAhead bool
	whole       bool // it will not be halved
	timings     int
}

func (e *engine) newPart(n *note, v *voice.Voice) part {
	return part{note: n, voice: v, shape: e.shapeOf(n, v)}
}

func (p *part) index() int {
	for i := range p.note.parts {
		if &p.note.parts[i] == p {
			return i
		}
	}
	return -1
}

// join makes one voice again of a note that is at rest.
func (n *note) join() {
	if n.divisions == nil {
		return
	}
	var voices []*voice.Voice
	for _, p := range n.parts {
		voices = append(voices, p.voice)
	}
	n.voice.Join(n.replaced, voices)
	n.divisions, n.replaced = nil, nil
}

func (e *engine) setOff(n *note, off int64) {
	n.off, n.end = off, min(off+int64(n.extra)*e.ksmps, voice.Never)
}

// releaseAt returns the frame from which units see the release.
func (n *note) releaseAt() int64 {
	if n.extra == 0 {
		return voice.Never
	}
	return n.off
}

// acceptStop learns whether a note that is at rest has turned itself off.
func (n *note) acceptStop() {
	if n.mayStop {
		off, end := n.voice.Stopped()
		n.off, n.end = min(n.off, off), min(n.end, end)
	}
}

// anchors reports whether a stretch may count on the note to clear or overwrite a bus.
func (n *note) anchors() bool {
	for i := range n.parts {
		if n.parts[i].shape.storesOnBus {
			return true
		}
	}
	return false
}
