package order

import "slices"

// graph has a node for each voice, one for each resource, and one for each run of sums into a bus.
// An edge leads from a node to one that it waits for.
type graph struct {
	waits      [][]int32
	component  []int32 // by node; each comes after all that it waits for
	sizes      []int32 // by component
	levels     []int32
	index, low []int32
	stack      []int32
	visited    int32
}

func (g *graph) node() int {
	if len(g.waits) < cap(g.waits) {
		g.waits = g.waits[:len(g.waits)+1]
		g.waits[len(g.waits)-1] = g.waits[len(g.waits)-1][:0]
	} else {
		g.waits = append(g.waits, nil)
	}
	return len(g.waits) - 1
}

func (g *graph) wait(node, on int) {
	if on != None {
		g.waits[node] = append(g.waits[node], int32(on))
	}
}

// findCycles gives each voice that does not lead its cycle and its level. It reports whether it had to
// change a mode, after which all has to be looked at again.
func (p *Planner) findCycles(round int) (changed bool) {
	p.Cycles, p.Backward = 0, false
	for r, passage := range p.Passages {
		p.Backward = p.Backward || passage.Mode == Looped || passage.Mode == Carried ||
			passage.Mode == Recorded && slices.ContainsFunc(p.users[r], func(u user) bool { return u.Reads })
	}
	if !p.Backward && round == 0 {
		return false
	}
	p.connect()
	p.condense()
	cycles := map[int32]int{}
	for i := range p.Parts {
		part, component := &p.Parts[i], p.component[i]
		if part.Level = int(p.levels[component]); p.sizes[component] == 1 {
			if part.Role == Cycling { // a leader has broken its cycle
				part.Role, part.Cycle = Following, None
			}
			continue
		}
		if _, known := cycles[component]; !known {
			cycles[component] = len(cycles)
		}
		if part.Role == Following {
			part.Role, part.Why = Cycling, Cause{Use: None, Other: None, Depth: round}
		}
		part.Cycle = cycles[component]
	}
	p.Cycles = len(cycles)
	for i := range p.Parts {
		if p.Parts[i].Role == Cycling {
			changed = p.enclose(i, round) || changed
		}
	}
	return changed
}

// enclose takes into a voice's cycle the resources that it needs period by period.
func (p *Planner) enclose(voice, round int) (changed bool) {
	part := &p.Parts[voice]
	for k, u := range p.Voices[voice].Uses {
		r := u.Resource
		passage, kind, inside := &p.Passages[r], p.Resources[r].Kind, p.component[len(p.Voices)+r] == p.component[voice]
		switch {
		case passage.Mode == Live, passage.Mode == Idle, passage.Mode == Constant, kind == Input:
		case passage.Mode == Looped && inside:
			if passage.Cycle = part.Cycle; part.Why.Use == None && passage.Depth <= part.Why.Depth {
				part.Why.Use, part.Why.Other = k, p.partner(r, voice)
			}
		case passage.Mode == Looped:
		case kind == Output && u.Direct(), kind == Table && passage.Mode == Recorded: // these have no single period to loop through
			p.pin(r, None, 0)
			return true
		case kind == Bus && u.Direct(), kind == Cell && inside:
			*passage, changed = Passage{Mode: Looped, Anchor: None, Cycle: None, Depth: round}, true
			if kind == Bus && !slices.ContainsFunc(p.users[r], func(u user) bool { return u.voice != voice && p.component[u.voice] == p.component[voice] }) {
				passage.Depth++ // it is no cause of the cycle
			}
		}
	}
	return changed
}

// partner returns another voice of the same cycle that uses a resource, or None.
func (p *Planner) partner(r, voice int) int {
	for _, u := range p.users[r] {
		if p.Voices[u.voice].Instrument != p.Voices[voice].Instrument && p.component[u.voice] == p.component[voice] {
			return u.voice
		}
	}
	return None
}

func (p *Planner) connect() {
	p.waits = p.waits[:0]
	for range len(p.Voices) + len(p.Resources) {
		p.node()
	}
	for i := range p.Voices {
		for _, front := range p.Voices[i].Fed {
			if p.Parts[front].Role != Leading {
				p.wait(i, front)
			}
		}
	}
	for r, passage := range p.Passages {
		switch hub := len(p.Voices) + r; passage.Mode {
		case Looped, Recorded:
			for _, u := range p.users[r] {
				bound := passage.Mode == Looped && p.binds(r, u)
				if bound || u.Changes() {
					p.wait(hub, u.voice)
				}
				if bound || u.Reads {
					p.wait(u.voice, hub)
				}
			}
		case Cleared, Overwritten:
			p.connectInOrder(p.users[r])
		case Carried:
			users := p.users[r]
			turn, _ := slices.BinarySearchFunc(users, passage.Turn, func(u user, voice int) int { return u.voice - voice })
			p.connectInOrder(slices.Concat(users[turn:], users[:turn]))
		}
	}
}

// connectInOrder connects the users of an unrolled bus. Those that only add wait for nothing, but their sums do.
func (p *Planner) connectInOrder(users []user) {
	if !slices.ContainsFunc(users, user.Direct) {
		return
	}
	latest, sum := None, None // the nodes of the latest change, and of the run of sums that is open
	var readers []int
	change := func(node int) {
		p.wait(node, latest)
		for _, reader := range readers {
			p.wait(node, reader)
		}
		latest, readers = node, readers[:0]
	}
	for _, u := range users {
		switch {
		case !u.Direct():
			if sum == None {
				sum = p.node()
				change(sum)
			}
			p.wait(sum, u.voice)
		case u.Changes():
			change(u.voice)
			sum = None
		default:
			p.wait(u.voice, latest)
			readers, sum = append(readers, u.voice), None
		}
	}
}

// condense finds the strongly connected components by Tarjan's method, and the longest path to each.
func (g *graph) condense() {
	for _, list := range []*[]int32{&g.component, &g.index, &g.low} {
		*list = slices.Grow((*list)[:0], len(g.waits))[:len(g.waits)]
		clear(*list)
	}
	g.sizes, g.levels, g.visited = g.sizes[:0], g.levels[:0], 0
	for n := range g.waits {
		if g.index[n] == 0 {
			g.visit(int32(n))
		}
	}
}

func (g *graph) visit(n int32) {
	g.visited++
	g.index[n], g.low[n], g.component[n] = g.visited, g.visited, None
	base := len(g.stack)
	g.stack = append(g.stack, n)
	for _, m := range g.waits[n] {
		if g.index[m] == 0 {
			g.visit(m)
		}
		if g.component[m] == None {
			g.low[n] = min(g.low[n], g.low[m])
		}
	}
	if g.low[n] < g.index[n] {
		return
	}
	members, level := g.stack[base:], int32(0)
	for _, member := range members {
		for _, m := range g.waits[member] {
			if g.component[m] != None {
				level = max(level, g.levels[g.component[m]]+1)
			}
		}
	}
	for _, member := range members {
		g.component[member] = int32(len(g.sizes))
	}
	g.sizes, g.levels, g.stack = append(g.sizes, int32(len(members))), append(g.levels, level), g.stack[:base]
}
