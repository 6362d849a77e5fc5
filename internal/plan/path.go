package plan

import (
	"encoding/binary"
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Path is what a note does in each period, once its init pass has decided the i-rate branches.
type Path struct {
	Ops    []*Op
	Ksmps  int
	Period []Instr // all of Ops, for one period
	Units  []Use   // the operations with a unit or a callee, in order

	Globals []GlobalUse // what the note uses as it plays, reinits included
	Pipes   []*Op       // its Receives and Passes
	Slots   int         // how many links those two need
	Leads   []Reason    // why it must run in step with the scheduler
	// Exclusive means that a reinit may touch shared state that cannot be named beforehand.
	Exclusive bool
	Reinits   bool
	TurnsOff  bool

	code      *Code
	held      bool
	decisions uint64 // a bit for each of the last switches
	always    []bool // by position: a jump that is always taken
	targets   []int  // of a part of a path, by position: where each jump goes
	once      sync.Once
	wide      *Wide

	aheadOnce sync.Once
	ahead     *Ahead

	divisions map[string]*Division // only the scheduler asks for them

	splitOnce sync.Once
	split     *Split
	feeds     []*Var // of one way of a split: what its first buffers hold
	keeps     []*Var // and what it leaves in memory
}

// maxPaths bounds the cache for an instrument with many independent i-rate branches.
const maxPaths = 256

// Path returns the path of a note whose init pass left memory. A held note may be initialised again by a tie.
func (c *Code) Path(memory []float64, ksmps int, held bool) *Path {
	var decisions uint64
	for _, op := range c.switches {
		decisions = decisions<<1 | uint64(flag(memory[op.Args[0].At] != 0))
	}
	recent := &c.recent[decisions%uint64(len(c.recent))]
	if p := recent.Load(); p != nil && len(c.switches) <= 64 && p.decisions == decisions && p.Ksmps == ksmps && p.held == held {
		return p
	}
	var room [64]byte
	key := append(binary.AppendUvarint(room[:0], uint64(ksmps)), flag(held))
	for _, op := range c.switches {
		key = append(key, flag(memory[op.Args[0].At] != 0))
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	p := c.paths[string(key)]
	if p == nil {
		if len(c.paths) == maxPaths {
			clear(c.paths)
		}
		p = c.newPath(func(op *Op) bool { return memory[op.Args[0].At] != 0 }, ksmps, held)
		c.paths[string(key)], p.decisions = p, decisions
	}
	recent.Store(p)
	return p
}

func flag(b bool) byte {
	if b {
		return 1
	}
	return 0
}

// newPath follows the decided jumps as condition says; where it is nil, it follows both ways.
func (c *Code) newPath(condition func(*Op) bool, ksmps int, held bool) *Path {
	exits := func(op *Op) (falls, jumps bool) {
		switch {
		case !op.Plays() || !op.jumps():
			return true, false
		case op.Code == ir.Jump:
			return false, true
		case op.decided() && condition != nil:
			jumps = condition(op) == (op.Code == ir.JumpIf)
			return !jumps, jumps
		}
		return true, true
	}
	reached := c.reachable(0, exits)
	p := &Path{code: c, Ksmps: ksmps, held: held, Slots: len(c.Cells)}
	for i, op := range c.Ops {
		if _, jumps := exits(op); reached[i] && op.Plays() && (jumps || !op.jumps()) && op.performs() {
			p.Ops = append(p.Ops, op)
		}
	}
	if condition == nil {
		p.dropDecidedJumps()
	}
	p.forwardStores()
	for shorter := true; shorter; {
		shorter = p.dropIdleJumps() || p.dropUnread()
	}
	for _, op := range p.Ops {
		falls, _ := exits(op)
		p.always = append(p.always, !falls)
	}
	p.Period = p.assemble()
	p.survey()
	return p
}

func (o *Op) performs() bool {
	return o.Code != ir.EndReinit && o.Code != ir.SetKsmps && (o.Form == nil || o.Form.Once == nil)
}

// position returns where the operation with that index lies on the path, or the next one that is on it.
func (p *Path) position(index int) int {
	i, _ := slices.BinarySearchFunc(p.Ops, index, func(op *Op, index int) int { return op.Index - index })
	return i
}

func (p *Path) target(i int) int {
	if p.targets != nil {
		return p.targets[i]
	}
	return p.position(p.Ops[i].Target)
}

// dropDecidedJumps leaves both sides of each i-rate branch in line, for a sketch of every path at once.
func (p *Path) dropDecidedJumps() {
	branchEnd := 0
	p.Ops = slices.DeleteFunc(p.Ops, func(op *Op) bool {
		if op.jumps() && op.Code != ir.Jump && !op.decided() {
			branchEnd = max(branchEnd, op.Target)
		}
		return op.decided() || op.Code == ir.Jump && op.atInit() && op.Index >= branchEnd
	})
}

// dropIdleJumps removes jumps to the next operation.
func (p *Path) dropIdleJumps() bool {
	var kept []*Op
	for i, op := range p.Ops {
		if !op.jumps() || p.target(i) != i+1 {
			kept = append(kept, op)
		}
	}
	dropped := len(kept) < len(p.Ops)
	p.Ops = kept
	return dropped
}

// dropUnread removes operations without effects whose results nothing reads.
func (p *Path) dropUnread() bool {
	readers := make([]int, len(p.code.Vars))
	count := func(vars []*Var, n int) {
		for _, v := range vars {
			readers[v.id] += n
		}
	}
	count(p.code.Outputs, 1)
	count(p.code.Leftovers, 1)
	for _, op := range p.code.Ops {
		if op.atInit() && (!op.Plays() || op.InReinit) {
			count(op.Args, 1)
		}
	}
	for _, op := range p.Ops {
		count(op.Args, 1)
	}
	needed := func(v *Var) bool { return v.Global || readers[v.id] > 0 }
	var kept []*Op
	for _, op := range slices.Backward(p.Ops) {
		if len(op.Results) == 0 || op.Effects&^(builtin.Stepped|builtin.Updates|builtin.ReadsLine) != 0 || slices.ContainsFunc(op.Results, needed) {
			kept = append(kept, op)
		} else {
			count(op.Args, -1)
		}
	}
	slices.Reverse(kept)
	dropped := len(kept) < len(p.Ops)
	p.Ops = kept
	return dropped
}
