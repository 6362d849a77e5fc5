package plan

import (
	"slices"
	"sync"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Split divides a path whose branches and reinits depend on control signals alone. Only the
// operations that decide them step period by period, and they run ahead. The rest then runs wide
// for as long as the branches go the same way, by a plan for just that way.
type Split struct {
	// Control is one period of the deciding operations. It marks each branch that is not taken,
	// fills the first Feeds buffers with the values that the rest reads, and halts at a reinit or a turnoff.
	Control []Instr
	Feeds   int

	path  *Path
	rest  []*Op // by position: the other operations, reading from feeds; nil for a deciding one
	feeds []*Var
	mu    sync.Mutex
	ways  map[Way]*Wide
}

// Way is how the branches went in one period.
type Way struct {
	Marks uint64
	End   int // the position on the path at which Control halted, or its length
}

const maxBranches = 64

// Split returns the split of the path, or nil if it has none or would gain nothing.
func (p *Path) Split() *Split {
	p.splitOnce.Do(func() {
		if deciding := p.deciding(); deciding != nil && p.gains(deciding) {
			p.split = newSplit(p, deciding)
		}
	})
	return p.split
}

func (o *Op) halts() bool { return o.Code == ir.Reinit || o.Code == ir.TurnOff }

// deciding marks, by position, the jumps and halts and all that assign a variable which they depend on.
func (p *Path) deciding() []bool {
	marked, needed := make([]bool, len(p.Ops)), make([]bool, len(p.code.Vars))
	branches := 0
	for more := true; more; {
		more = false
		for i, op := range slices.Backward(p.Ops) {
			if marked[i] || !op.jumps() && !op.halts() && !slices.ContainsFunc(op.Results, func(v *Var) bool { return needed[v.id] }) {
				continue
			}
			if op.jumps() {
				branches++
			}
			if op.Audio || op.Callee != nil || op.Effects&builtin.Prints != 0 || op.jumps() && p.target(i) <= i || branches > maxBranches {
				return nil
			}
			for _, v := range slices.Concat(op.Args, op.Results) {
				if needed[v.id] = true; !v.Type.Numeric() && !v.Fixed {
					return nil
				}
			}
			marked[i], more = true, true
		}
	}
	if branches == 0 || p.code.traced {
		return nil
	}
	return marked
}

// gains weighs the operations that no longer step against those that now have to.
func (p *Path) gains(deciding []bool) bool {
	g := &graph{Path: p}
	g.split()
	balance := -10
	for _, n := range g.nodes {
		for i, op := range n.ops {
			cost := 1
			if op.Site >= 0 && op.Effects&steppedEffects == 0 && (op.HasUnit() || op.Callee != nil || p.Ksmps > 1) {
				cost = 6
			}
			switch stepped := len(n.ops) > 1; {
			case stepped && !deciding[n.lo+i]:
				balance += cost
			case !stepped && deciding[n.lo+i]:
				balance -= cost
			}
		}
	}
	return balance > 0
}

func newSplit(p *Path, deciding []bool) *Split {
	s := &Split{path: p, rest: make([]*Op, len(p.Ops)), ways: map[Way]*Wide{}}
	decided, targets := make([]bool, len(p.code.Vars)), make([]bool, len(p.Ops)+1)
	for i, op := range p.Ops {
		for _, v := range op.Results {
			decided[v.id] = deciding[i]
		}
		if op.jumps() {
			targets[p.target(i)] = true
		}
	}
	starts, period := make([]int32, len(p.Ops)+1), p.appendRange(nil, 0, len(p.Ops))
	fed, branches := map[*Var]*Var{}, int32(0)
	for i, op := range p.Ops {
		if starts[i] = int32(len(s.Control)); deciding[i] || targets[i] {
			clear(fed)
		}
		switch {
		case op.halts():
			s.Control = append(s.Control, Instr{Do: Halt, D: int32(i), Op: op})
		case op.jumps():
			s.Control = append(s.Control, period[i], Instr{Do: Mark, D: branches})
			branches++
		case deciding[i]:
			s.Control = append(s.Control, period[i])
		default:
			s.rest[i] = s.feed(op, decided, fed)
		}
	}
	starts[len(p.Ops)] = int32(len(s.Control))
	s.Control = append(s.Control, Instr{Do: SaveMarks}, Instr{Do: End})
	for i, op := range p.Ops {
		if op.jumps() {
			s.Control[starts[i]].D = starts[p.target(i)]
		}
	}
	s.Feeds = len(s.feeds)
	return s
}

// feed returns op with a feed in place of each argument that the control assigns.
func (s *Split) feed(op *Op, decided []bool, fed map[*Var]*Var) *Op {
	changed := *op
	changed.Args = slices.Clone(op.Args)
	for i, v := range op.Args {
		if !decided[v.id] || v.Fixed {
			continue
		}
		if fed[v] == nil {
			feed := *v
			feed.id = len(decided) + len(s.feeds)
			s.Control = append(s.Control, Instr{Do: GiveValue, D: int32(len(s.feeds)), A: v.At})
			fed[v], s.feeds = &feed, append(s.feeds, &feed)
		}
		changed.Args[i] = fed[v]
	}
	return &changed
}

// Wide returns the plan of the rest for one way. It leaves the variables in the note's memory, for whatever way comes next.
func (s *Split) Wide(way Way) *Wide {
	s.mu.Lock()
	defer s.mu.Unlock()
	if wide := s.ways[way]; wide != nil {
		return wide
	}
	if len(s.ways) == maxPaths {
		clear(s.ways)
	}
	whole := s.path
	part := &Path{code: whole.code, Ksmps: whole.Ksmps, held: true, feeds: s.feeds}
	played := make([]bool, len(whole.code.Ops))
	for i, branch, resume := 0, 0, 0; i < way.End; i++ {
		if whole.Ops[i].jumps() {
			if i >= resume && way.Marks>>branch&1 == 0 {
				resume = whole.target(i)
			}
			branch++
		} else if op := s.rest[i]; i >= resume && op != nil {
			part.Ops, played[op.Index] = append(part.Ops, op), true
		}
	}
	part.always = make([]bool, len(part.Ops))
	part.keeps = whole.code.readElsewhere(played)
	s.ways[way] = part.Wide()
	return s.ways[way]
}

// readElsewhere returns the variables that something may read other than the given operations within one period.
func (c *Code) readElsewhere(played []bool) (vars []*Var) {
	seen := make([]bool, len(c.Vars))
	for _, op := range c.Ops {
		for _, v := range op.Args {
			if (v.Name != "" || !played[op.Index] || op.atInit() && !v.audio()) && v.Type.Numeric() && !v.Fixed && !seen[v.id] {
				seen[v.id], vars = true, append(vars, v)
			}
		}
	}
	return vars
}
