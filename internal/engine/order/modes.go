package order

import "slices"

// choose returns the passage of a resource if no leader and no cycle has a say.
func (p *Planner) choose(r int) Passage {
	passage := Passage{Anchor: None, Cycle: None}
	switch p.Resources[r].Kind {
	case Cell:
		passage.Mode = p.chooseForCell(r)
	case Table, Object:
		passage.Mode = p.chooseForMemory(r)
	default:
		if passage.Mode, passage.Anchor = p.chooseForBus(r); passage.Mode == Looped && !p.Watched {
			p.carry(r, &passage)
		}
	}
	return passage
}

// carry frees a bus of its loop, if some voice makes a fresh start on it in every period. The voices
// from there on then play first, and the earlier ones follow a period behind.
func (p *Planner) carry(r int, passage *Passage) {
	for _, u := range p.users[r] {
		if u.OpensByStoring {
			passage.Mode, passage.Anchor, passage.Turn = Carried, u.voice, u.voice
			break
		}
		if u.EndsByClearing {
			passage.Mode, passage.Anchor, passage.Turn = Carried, u.voice, u.voice+1
		}
	}
	if passage.Anchor != None && p.Voices[passage.Anchor].Partial { // the stretch then has one period, and nothing to carry
		passage.Mode = Overwritten
	}
}

// chooseForBus also returns the anchor.
func (p *Planner) chooseForBus(r int) (Mode, int) {
	var last *user
	var all Access
	users := p.users[r]
	for i := range users {
		u := &users[i]
		if u.Changes() {
			last = u
		}
		all.Used, all.Repeats, all.Reads = all.Used || u.Used, all.Repeats || u.Repeats, all.Reads || u.Direct()
	}
	switch bus := p.Resources[r]; {
	case all.Repeats: // the order of its sums cannot be kept aside
		return Live, None
	case bus.Kind == Output:
		return Cleared, None
	case !all.Used && bus.Silent:
		return Idle, None
	case last == nil:
		return Constant, None
	case !all.Reads:
		return Summed, None
	case last.EndsByClearing:
		return Cleared, last.voice
	case users[0].OpensByStoring && !p.Watched:
		return Overwritten, users[0].voice
	}
	return Looped, None
}

// fewWriters is how many voices may lead just to spare init passes an occasional wait.
const fewWriters = 2

func (p *Planner) chooseForCell(r int) Mode {
	writers, cheap := 0, true
	for _, u := range p.users[r] {
		if u.Stores {
			writers++
			cheap = cheap && writers <= fewWriters && !slices.ContainsFunc(p.Voices[u.voice].Uses, p.needsBus)
		}
	}
	switch cell := p.Resources[r]; {
	case writers == 0 && !cell.Pending:
		return Constant
	case writers > 0 && (cell.Demand == AskedOften || cell.Demand == Asked && cheap):
		return Live
	case slices.ContainsFunc(p.users[r], func(u user) bool { return p.readsBesideWriter(r, u) }):
		return Looped
	}
	return Recorded
}

func (p *Planner) needsBus(u Use) bool {
	return u.Direct() && p.Resources[u.Resource].Kind <= Output
}

// readsBesideWriter reports whether u reads what a voice of its own instrument writes. Values are
// recorded between instruments, so it needs the resource itself.
func (p *Planner) readsBesideWriter(r int, u user) bool {
	if !u.Reads && !u.Tapped {
		return false
	}
	instrument := p.Voices[u.voice].Instrument
	users := p.users[r]
	first, _ := slices.BinarySearchFunc(users, instrument, func(u user, number int) int { return p.Voices[u.voice].Instrument - number })
	for _, other := range users[first:] {
		if other.Stores || p.Voices[other.voice].Instrument != instrument {
			return p.Voices[other.voice].Instrument == instrument
		}
	}
	return false
}

// chooseForMemory records a table with one writer, if all its readers can follow that one's journal.
func (p *Planner) chooseForMemory(r int) Mode {
	writers, fits := 0, p.Resources[r].Demand != AskedOften
	for _, u := range p.users[r] {
		if u.Stores {
			writers++
		}
		fits = fits && !u.Tapped && (u.Stores && u.Records && !u.Reads || !u.Stores && u.Watches)
	}
	switch {
	case writers == 0:
		return Constant
	case writers == 1 && fits && !slices.ContainsFunc(p.Voices, func(v Voice) bool { return v.AnyTable }):
		return Recorded
	}
	return Live
}
