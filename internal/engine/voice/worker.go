package voice

import (
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine/mix"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

// Worker is what one thread lends to the voices that it plays.
type Worker struct {
	Scheduler Scheduler  // nil, but on the scheduler's own worker
	Messages  *[]Message // takes what the voices print
	Lockstep  bool       // nothing runs wide
	// Blame is the first NaN or infinity to leave a note, in traced code.
	Blame *source.Diagnostic

	world              *World
	stock              Stock
	short              mix.Buffers // for head starts
	lock               *sync.Mutex // held to wind journals
	buffers            [][]float64
	borrowed           int
	scratch            wire.Scratch
	bindings           map[bindingKey]*binding
	bound              *binding // the latest used
	saved              []float64
	trace              []uint64
	init               ugens.Init
	operands           []wire.Arg // of that
	readable, writable openTables

	gangs    [][]player // one for each depth of calls
	enrolled int
	together [MaxGang]*player
	calls    []builtin.Call
	lanes    lanes
}

// bufferPadding keeps buffers from lying a multiple of 4096 bytes apart, where they would compete for the cache.
const bufferPadding = 24

// NewWorker returns a worker without a scheduler.
func (w *World) NewWorker() *Worker {
	worker := &Worker{
		world: w, init: ugens.Init{Header: w.Header}, short: mix.Buffers{Size: TileFrames},
		bindings: map[bindingKey]*binding{}, trace: make([]uint64, min(w.Tile, TileFrames)), scratch: wire.Scratch{Size: w.Tile + bufferPadding},
	}
	builtin.Setup(&worker.init).MaxBlock = w.Tile
	return worker
}

// borrow returns n buffers of a tile each, above those that are in use.
func (w *Worker) borrow(n int) [][]float64 {
	w.borrowed += n
	for len(w.buffers) <= w.borrowed {
		w.buffers = append(w.buffers, make([]float64, max(w.world.Tile, TileFrames)+bufferPadding))
	}
	return w.buffers[w.borrowed-n : w.borrowed]
}

func (w *Worker) closeTables() { w.readable, w.writable = openTables{}, openTables{} }

func (w *Worker) giveBack(n int) { w.borrowed -= n }

// enrol returns room for a gang's players, above those that are in use. dismiss gives it back.
func (w *Worker) enrol() []player {
	if w.enrolled++; len(w.gangs) < w.enrolled {
		w.gangs = append(w.gangs, make([]player, 0, MaxGang))
	}
	return w.gangs[w.enrolled-1]
}

func (w *Worker) dismiss() { w.enrolled-- }
