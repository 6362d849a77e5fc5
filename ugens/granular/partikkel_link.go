package granular

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		id        = "\niopcode_id: the number that a partikkel was given; its latest note counts"
		parameter = "\nkparameterindex: the mask: 0 gains, 1 and 2 the start and end of the glide, 3 modulation, 4 channels, 5 the mix"
		example   = particleExample + ", 1\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "partikkelsync", Family: family,
		Doc: "Gives the grain clock of a partikkel, to keep other things in time with it. The first reader in a period takes the pulses away.",
		Params: `
			async: 1 in each sample in which the clock starts a grain, and otherwise 0
			aphase: the phase of the clock, from 0 to 1` + id,
		Example: example + "apulse, aphase partikkelsync 1\nout agrains * aphase + 0.2 * apulse",
		Forms: []builtin.Form{
			{Signature: "async <- iopcode_id", New: ugens.New[partikkelsync], Effects: builtin.UsesBus},
			{Signature: "async, aphase <- iopcode_id", New: ugens.New[partikkelsync], Effects: builtin.UsesBus},
		},
	}, builtin.Opcode{
		Name: "partikkelget", Family: family,
		Doc:     "Tells how far a partikkel has come in one of its masks.",
		Params:  "kindex: the entry after the one that the last grain took, counted from 0" + parameter + id,
		Example: example + "kindex partikkelget 0, 1\nout agrains * kindex / 3",
		Forms:   []builtin.Form{{Signature: "kindex <- kparameterindex, iopcode_id", New: ugens.New[partikkelget], Effects: builtin.UsesBus}},
	}, builtin.Opcode{
		Name: "partikkelset", Family: family,
		Doc:     "Moves a partikkel to an entry of one of its masks.",
		Params:  "kmaskindex: the entry that the next grain takes, counted from 0" + parameter + id,
		Example: example + "partikkelset 0, line:k(0, p3, 3), 1\nout agrains",
		Forms: []builtin.Form{{
			Signature: "<- kparameterindex, kmaskindex, iopcode_id", New: ugens.New[partikkelset], Effects: builtin.UsesBus | builtin.Stepped,
		}},
	})
}

// A partikkel shares its state through channels with names of their own, so that the engine keeps their users in order.
const (
	pulseLink = maskCount + iota // the masks come first
	phaseLink
	notesLink // counts the notes that have taken the number
)

func linkAddress(id float64, link int) builtin.Address {
	return builtin.Address{Space: builtin.Channel, Name: fmt.Sprintf("#partikkel %g.%d", id, link)}
}

// maskCells are the indices of the masks of a partikkel.
type maskCells [maskCount]builtin.Cell

func (m *maskCells) open(c *ugens.Init, id float64, access builtin.Access) {
	for i := range m {
		m[i] = builtin.HostOf(c).Cell(linkAddress(id, i), access|builtin.Sometimes)
	}
}

// checkLink fails unless a partikkel has taken the number.
func checkLink(c *ugens.Init, id float64) error {
	if builtin.HostOf(c).Cell(linkAddress(id, notesLink), 0).Value() == 0 {
		return fmt.Errorf("no partikkel has started with the iopcode_id %g", id)
	}
	return nil
}

type linkedPartikkel struct {
	partikkel
	pulses, phases builtin.Port
	indices        maskCells
	notes          builtin.Cell
	serial         float64 // the value of notes while this is the latest; 0 without a number
}

func (p *linkedPartikkel) Init(c *ugens.Init) error {
	id, host := c.Float(pkID), builtin.HostOf(c)
	if p.serial = 0; id != 0 {
		p.pulses, p.phases = host.Port(linkAddress(id, pulseLink), builtin.Writes), host.Port(linkAddress(id, phaseLink), builtin.Writes)
		p.notes = host.Cell(linkAddress(id, notesLink), builtin.Reads|builtin.Writes)
		p.serial = p.notes.Value() + 1
		p.notes.Set(p.serial)
		p.indices.open(c, id, builtin.Reads|builtin.Writes)
		for _, index := range p.indices {
			index.Set(0)
		}
	}
	return p.partikkel.Init(c)
}

func (p *linkedPartikkel) Process(b *ugens.Block) {
	if p.serial == 0 {
		p.run(b, nil, nil)
		return
	}
	var indices []builtin.Cell
	if p.notes.Value() == p.serial {
		indices = p.indices[:]
	}
	for i, index := range indices {
		p.masks[i].index = int(index.Value())
	}
	pulses, phases := b.Temp(particleTemps), b.Temp(particleTemps+1)
	clear(pulses)
	p.run(b, pulses, phases)
	p.pulses.Write(b, pulses)
	p.phases.Write(b, phases)
	for i, index := range indices {
		index.Set(float64(p.masks[i].index))
	}
}

type partikkelsync struct{ pulses, phases builtin.Port }

func (s *partikkelsync) Init(c *ugens.Init) error {
	id, host := c.Float(0), builtin.HostOf(c)
	if s.pulses = host.Port(linkAddress(id, pulseLink), builtin.Reads|builtin.Clears); len(builtin.Setup(c).Results) == 2 {
		s.phases = host.Port(linkAddress(id, phaseLink), builtin.Reads)
	}
	return checkLink(c, id)
}

func (s *partikkelsync) Process(b *ugens.Block) {
	s.pulses.Read(b, b.Out(0))
	if s.pulses.Clear(b); s.phases != nil {
		s.phases.Read(b, b.Out(1))
	}
}

// choose returns the cell that argument 0 names in period k, or nil if it has failed the note.
func (m *maskCells) choose(b *ugens.Block, k int) builtin.Cell {
	which := b.At(0, k)
	if !(which >= 0 && which < maskCount) {
		b.Fail("kparameterindex is %g, but must be from 0 to %d", which, maskCount-1)
		return nil
	}
	return m[int(which)]
}

type partikkelget struct{ maskCells }

func (g *partikkelget) Init(c *ugens.Init) error {
	g.open(c, c.Float(1), builtin.Reads)
	return checkLink(c, c.Float(1))
}

func (g *partikkelget) Process(b *ugens.Block) {
	out, values := b.Out(0), b.Temp(0)
	for lo, hi := 0, 0; lo < len(out); lo = hi {
		cell := g.choose(b, lo)
		if cell == nil {
			return
		}
		hi = b.Steady(lo, 0)
		cell.Read(b, values)
		copy(out[lo:hi], values[lo:])
	}
}

type partikkelset struct{ maskCells }

func (s *partikkelset) Init(c *ugens.Init) error {
	s.open(c, c.Float(2), builtin.Writes|builtin.Sometimes)
	return checkLink(c, c.Float(2))
}

func (s *partikkelset) Process(b *ugens.Block) {
	if cell := s.choose(b, 0); cell != nil {
		cell.Set(math.Floor(within(b.At(1, 0), 0, math.MaxInt32)))
	}
}
