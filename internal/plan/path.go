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

	// The globals that the note uses as it plays, reinits included.
	CellReads, CellWrites     []int
	ObjectReads, ObjectWrites []int
	// Leads is why the note must run in step with the scheduler, or empty.
	Leads string
	// Exclusive means that a reinit may touch shared state that cannot be named beforehand.
	Exclusive bool
	Reinits   bool
	TurnsOff  bool

	code   *Code
	held   bool
	always []bool // by position: a jump that is always taken
	once   sync.Once
	wide   *Wide

	aheadOnce sync.Once
	ahead     *Ahead

	splitOnce sync.Once
	split     *Split
	feeds     []*Var // of one way of a split: what its first buffers hold
	keeps     []*Var // and what it leaves in memory
}

// Use is an operation on a path.
type Use struct {
	*Op
	Sometimes bool // a branch may skip it
	Repeats   bool // a loop may run it more than once in a period
}

// maxPaths bounds the cache for an instrument with many independent i-rate branches.
const maxPaths = 256

// Path returns the path of a note whose init pass left memory. A held note may be initialised again by a tie.
func (c *Code) Path(memory []float64, ksmps int, held bool) *Path {
	if p := c.latest.Load(); p != nil && len(c.switches) == 0 && p.Ksmps == ksmps && p.held == held {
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
		c.paths[string(key)] = p
		c.latest.Store(p)
	}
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
		case !op.atPerf() || !op.jumps():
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
	p := &Path{code: c, Ksmps: ksmps, held: held}
	for i, op := range c.Ops {
		if _, jumps := exits(op); reached[i] && op.atPerf() && (jumps || !op.jumps()) && op.performs() {
			p.Ops = append(p.Ops, op)
		}
	}
	if condition == nil {
		p.dropDecidedJumps()
	}
	for shorter := true; shorter; {
		shorter = p.dropIdleJumps() || p.dropUnread()
	}
	for _, op := range p.Ops {
		falls, _ := exits(op)
		p.always = append(p.always, !falls)
	}
	p.Period = append(p.appendRange(nil, 0, len(p.Ops)), Instr{Do: End})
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

func (p *Path) target(i int) int { return p.position(p.Ops[i].Target) }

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
		if op.atInit() && (!op.atPerf() || op.InReinit) {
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

// survey gathers what the scheduler needs to know of the path.
func (p *Path) survey() {
	skips, loops := make([]int, len(p.Ops)+1), make([]int, len(p.Ops)+1)
	for i, op := range p.Ops {
		switch {
		case !op.jumps():
		case p.target(i) > i:
			skips[i]++
			skips[p.target(i)]--
		default:
			loops[p.target(i)]++
			loops[i]--
		}
	}
	skipped, looped := 0, 0
	for i, op := range p.Ops {
		skipped, looped = skipped+skips[i], looped+loops[i]
		if op.HasUnit() || op.Callee != nil {
			p.Units = append(p.Units, Use{Op: op, Sometimes: skipped > 0, Repeats: looped > 0})
		}
		p.TurnsOff = p.TurnsOff || op.Code == ir.TurnOff
		p.Reinits = p.Reinits || op.Code == ir.Reinit
		p.surveyShared(op)
		for _, again := range op.reach {
			p.surveyReinit(again)
		}
	}
}

func (p *Path) surveyShared(op *Op) {
	add := func(list *[]int, global int) {
		if !slices.Contains(*list, global) {
			*list = append(*list, global)
		}
	}
	switch {
	case op.Code == LoadGlobal:
		add(&p.CellReads, op.Global)
	case op.Code == StoreGlobal:
		add(&p.CellWrites, op.Global)
		p.Leads = "it assigns a global control value"
	case op.Callee != nil: // the callee's own path tells
	case op.Effects&builtin.Conducts != 0:
		p.Leads = op.Name + " starts, stops or counts notes"
	case op.Effects&builtin.WritesTables != 0:
		p.Leads = op.Name + " writes a table"
	}
	for _, v := range op.Args {
		if v.Global && !v.constant {
			add(&p.ObjectReads, int(v.At))
		}
	}
	for _, v := range op.Results {
		if v.Global {
			add(&p.ObjectWrites, int(v.At))
			p.Leads = "it assigns " + v.Name
		}
	}
}

func (p *Path) surveyReinit(op *Op) {
	p.surveyShared(op)
	switch {
	case op.Code == FillGlobal, op.Effects&builtin.WritesTables != 0, op.Callee != nil && op.Effects&^builtin.Prints != 0:
		p.Exclusive, p.Leads = true, "a reinit changes shared state"
	case op.Effects&builtin.UsesBus != 0 && !op.HasUnit():
		p.Exclusive, p.Leads = true, "a reinit uses "+op.Name
	}
}
