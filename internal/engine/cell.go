package engine

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// cell is a shared control value. Only the scheduler's thread touches it; followers read a tap.
type cell struct {
	id    int
	value float64
}

// tap records a cell as the notes of one instrument see it in each period of a stretch.
type tap struct {
	tapKey
	values *buffer
}

type tapKey struct {
	cell       *cell
	instrument int
}

// cellLink is a note's way to a cell.
type cellLink struct {
	*cell
	note   *note
	access builtin.Access
}

func (n *note) Cell(address builtin.Address, access builtin.Access) builtin.Cell {
	n.opening.Lock()
	c := n.cells[address]
	if c == nil {
		c = &cell{id: len(n.globals) + len(n.cells)}
		n.cells[address] = c
	}
	n.opening.Unlock()
	link := cellLink{cell: c, note: n, access: access}
	if n.playing() {
		links := &n.current.links[n.op.Link]
		links.cells = append(links.cells, link)
	}
	return link
}

func (l cellLink) Read(b *ugens.Block, dst []float64) { l.note.read(l.cell, b, dst) }
func (l cellLink) Value() float64                     { return l.note.current.see(l.cell) }
func (l cellLink) Set(value float64)                  { l.value = value }

// see returns the value of a cell in the period that the instance is playing.
func (in *instance) see(c *cell) float64 {
	n := in.note
	if !n.follows {
		return c.value
	}
	w := n.worker
	return w.taps[c.id][(in.clock.Origin-w.stretchStart)/n.ksmps]
}

// read gives the value of a cell in each period of b.
func (n *note) read(c *cell, b *ugens.Block, dst []float64) {
	if !n.follows {
		simd.Fill(dst, c.value)
		return
	}
	w, clock := n.worker, builtin.Wires(b).Clock
	values := w.taps[c.id][(clock.Origin-w.stretchStart)/n.ksmps:]
	if clock.Ksmps == n.Ksmps {
		copy(dst, values[clock.Periods.Lo:])
		return
	}
	skew := int(clock.Origin % n.ksmps)
	for k := range dst {
		dst[k] = values[(skew+(clock.Periods.Lo+k)*clock.Ksmps)/n.Ksmps]
	}
}

// record gives the taps their cells' present values from period from up to period to.
func (s *stretch) record(taps []*tap, from, to int64) {
	for _, t := range taps {
		simd.Fill(t.values.data[from-s.first:to-s.first], t.cell.value)
	}
}
