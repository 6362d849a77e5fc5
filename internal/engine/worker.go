package engine

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// worker is what one thread lends to the notes that it plays.
type worker struct {
	tile     int
	buffers  [][]float64
	borrowed int
	scratch  wire.Scratch
	bindings map[bindingKey]*binding
	bound    *binding // the latest used
	saved    []float64
	trace    []uint64
	init     ugens.Init
	operands []wire.Arg // of that

	gangs    [][]player // one for each depth of calls
	enrolled int
	together [maxGang]*player
	calls    []builtin.Call
	lanes    lanes

	batch        *batch
	stretchStart int64
	taps         [][]float64 // by cell
}

// bufferPadding keeps buffers from lying a multiple of 4096 bytes apart, where they would compete for the cache.
const bufferPadding = 24

func (e *engine) newWorker() *worker {
	return &worker{
		tile: e.tile, init: ugens.Init{Header: e.Header},
		bindings: map[bindingKey]*binding{}, trace: make([]uint64, e.tile), scratch: wire.Scratch{Size: e.tile + bufferPadding},
	}
}

// borrow returns n buffers of a tile each, above those that are in use.
func (w *worker) borrow(n int) [][]float64 {
	w.borrowed += n
	for len(w.buffers) <= w.borrowed {
		w.buffers = append(w.buffers, make([]float64, max(w.tile, tileFrames)+bufferPadding))
	}
	return w.buffers[w.borrowed-n : w.borrowed]
}

func (w *worker) giveBack(n int) { w.borrowed -= n }

// enrol returns room for a gang's players, above those that are in use. dismiss gives it back.
func (w *worker) enrol() []player {
	if w.enrolled++; len(w.gangs) < w.enrolled {
		w.gangs = append(w.gangs, make([]player, 0, maxGang))
	}
	return w.gangs[w.enrolled-1]
}

func (w *worker) dismiss() { w.enrolled-- }
