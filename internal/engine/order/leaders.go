package order

import "slices"

func (p *Planner) lead(voice int, why Cause) {
	if part := &p.Parts[voice]; part.Role != Leading {
		*part = Part{Role: Leading, Cycle: None, Why: why}
		p.pending = append(p.pending, voice)
	}
}

// pin makes a resource live, for the sake of a leader or of None, and its users lead as far as they have to.
func (p *Planner) pin(r, by, depth int) {
	p.Passages[r] = Passage{Mode: Live, Anchor: None, Cycle: None, Depth: depth}
	for _, u := range p.users[r] {
		if p.binds(r, u) {
			p.lead(u.voice, Cause{Use: u.use, Other: by, Depth: depth})
		}
	}
	if p.Resources[r].Kind == Table {
		for i := range p.Voices {
			if p.Voices[i].AnyTable {
				p.lead(i, Cause{Use: None, Other: p.writer(r), Depth: depth})
			}
		}
	}
}

func (p *Planner) writer(r int) int {
	if i := slices.IndexFunc(p.users[r], func(u user) bool { return u.Stores }); i >= 0 {
		return p.users[r][i].voice
	}
	return None
}

// binds reports whether a use needs a live or looped resource itself, and cannot do with a tap.
func (p *Planner) binds(r int, u user) bool {
	switch kind := p.Resources[r].Kind; {
	case kind == Cell, kind >= Table && !u.Direct():
		return u.Stores || p.readsBesideWriter(r, u)
	case kind == Bus && p.Passages[r].Mode == Looped:
		return u.Direct()
	}
	return true
}

// Binds reports whether a use is among those that keep its voice from following.
func (p *Planner) Binds(voice, use int) bool {
	part, u := p.Parts[voice], p.Voices[voice].Uses[use]
	passage, seen := p.Passages[u.Resource], user{voice, use, u.Access}
	if part.Role == Leading {
		return passage.Mode == Live && passage.Depth <= part.Why.Depth && p.binds(u.Resource, seen)
	}
	return passage.Mode == Looped && passage.Cycle == part.Cycle && passage.Depth <= part.Why.Depth
}

// followTies makes leaders of all that a leader needs within a period, nearest first.
func (p *Planner) followTies() {
	for next := 0; next < len(p.pending); next++ {
		i := p.pending[next]
		depth := p.Parts[i].Why.Depth + 1
		for _, front := range p.Voices[i].Fed {
			p.lead(front, Cause{Use: None, Other: i, Depth: depth})
		}
		for _, u := range p.Voices[i].Uses {
			kind, mode := p.Resources[u.Resource].Kind, p.Passages[u.Resource].Mode
			if mode != Live && u.Direct() && kind != Input && (kind <= Output || mode != Constant) {
				p.pin(u.Resource, i, depth)
			}
		}
	}
	p.pending = p.pending[:0]
}
