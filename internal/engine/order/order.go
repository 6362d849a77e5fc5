// Package order decides how the voices of a stretch play: which step with the scheduler, which step
// together in a cycle, which run wide, what waits for what, and why. It is a pure function of what
// they read and write, and knows neither threads nor samples.
//
// A resource is a bus, a control value or a piece of memory. Where the values of a whole stretch can
// be laid out in a row, it is unrolled: its writers play first and its readers after them, all wide.
// That fails only where voices need each other within a period, or where the scheduler needs them.
package order

import "slices"

// Kind is a kind of resource.
type Kind uint8

// The kinds.
const (
	Bus Kind = iota
	Output
	Input
	Cell   // a control value
	Table  // with its guard point
	Object // a global string, array or f-signal
)

// Demand says how much init passes have asked for a resource that voices write.
type Demand uint8

// The demands. An init pass has to wait for the writers, unless they lead.
const (
	Unasked Demand = iota
	Asked
	AskedOften
)

// Resource is the state of one resource as the stretch begins.
type Resource struct {
	Kind    Kind
	Silent  bool // a bus that holds zeros
	Pending bool // a cell that an earlier stretch has still to write
	Demand  Demand
}

// Access sums up what one voice does with one resource in a period.
type Access struct {
	Reads, Adds, Stores bool

	// Of a bus:
	Used           bool // other than by clearing
	Repeats        bool // a loop adds to it
	OpensByStoring bool // what was on it before does not matter
	EndsByClearing bool

	// Of a table or an object:
	Tapped  bool // it reads single points, as cells
	Watches bool // all its other reads can follow a journal
	Records bool // its only write is a unit that can keep a journal
}

// Direct reports whether the voice needs a bus itself. What it only adds can be kept aside and added later.
func (a Access) Direct() bool { return a.Reads || a.Stores }

// Changes reports whether the voice adds or stores.
func (a Access) Changes() bool { return a.Adds || a.Stores }

// Use is a voice's access to the resource with that index.
type Use struct {
	Resource int
	Access
}

// Voice is a note, or a part of one. Voices come in the order that they play in a period.
type Voice struct {
	Instrument int
	Uses       []Use
	Fed        []int // the earlier parts of its note that pass it signals
	Leads      bool  // whatever the others do
	AnyTable   bool  // it picks its tables as it plays
	Partial    bool  // it misses some frames of the first period
}

// Stretch is what there is to order.
type Stretch struct {
	Voices    []Voice
	Resources []Resource
	Watched   bool // a voice may stop others as it plays
}

// Role says who plays a voice.
type Role uint8

// The roles.
const (
	Following Role = iota // any thread, wide
	Cycling               // any thread, period by period with the rest of its cycle
	Leading               // the scheduler, period by period
)

// Mode says how a resource gets through the stretch.
type Mode uint8

// The modes. A bus is unrolled only if what each period inherits from the one before is known beforehand.
const (
	Live        Mode = iota // all that change it lead
	Looped                  // one cycle holds it
	Idle                    // a silent bus that is only ever cleared
	Constant                // nothing changes it
	Summed                  // voices only add to the bus; nothing reads it yet
	Cleared                 // the last user of the bus clears it in every period
	Overwritten             // the first user of the bus replaces it in every period
	Carried                 // one in between does either, and those before it get what the period before has left
	Recorded                // the writers of a cell or a table play first, and leave a record
)

// None stands for no voice, use or cycle.
const None = -1

// Part is what one voice does in the stretch.
type Part struct {
	Role  Role
	Cycle int // from 0, or None
	Level int // a voice waits only for voices of a lower level
	Why   Cause
}

// Cause is why a voice does not follow.
type Cause struct {
	Use   int // its use that ties it; None if it leads by itself, or for a later part of its note
	Other int // a voice that it is tied to, or None
	Depth int // how many ties lie between it and a voice that leads by itself, or the cycle that drew it in
}

// Passage is how one resource gets through the stretch.
type Passage struct {
	Mode   Mode
	Anchor int // the voice that clears or overwrites the bus in every period, or None
	Turn   int // if it is carried: the first voice that does not see the period before
	Cycle  int // that holds it, if it is looped
	Depth  int // if it is live or looped: that of the voices which it ties
}

// Schedule is the decision.
type Schedule struct {
	Parts    []Part    // by voice
	Passages []Passage // by resource
	Cycles   int
	// Backward reports whether a voice may wait for one that plays after it in a period.
	Backward bool
}

// user is one use, seen from its resource.
type user struct {
	voice, use int
	Access
}

// Planner keeps its memory from one stretch to the next.
type Planner struct {
	Stretch
	Schedule
	users   [][]user // by resource, in order
	pending []int    // leaders whose ties have still to be followed
	graph
}

// Plan orders a stretch. The result is valid until the next call.
func (p *Planner) Plan(s Stretch) *Schedule {
	p.Stretch = s
	p.gather()
	for i := range p.Voices {
		if p.Voices[i].Leads {
			p.lead(i, Cause{Use: None, Other: None})
		}
	}
	for r := range p.Resources {
		if p.Passages[r].Mode == Live {
			p.pin(r, None, 0)
		}
	}
	p.followTies()
	for round := 0; p.findCycles(round); round++ {
		p.followTies()
	}
	return &p.Schedule
}

// Used reports whether a voice uses a resource.
func (p *Planner) Used(r int) bool { return len(p.users[r]) > 0 }

// Changed reports whether a voice adds to it or stores in it.
func (p *Planner) Changed(r int) bool { return slices.ContainsFunc(p.users[r], user.Changes) }

func (p *Planner) gather() {
	p.Parts, p.Passages, p.pending = p.Parts[:0], p.Passages[:0], p.pending[:0]
	for len(p.users) < len(p.Resources) {
		p.users = append(p.users, nil)
	}
	for r := range p.Resources {
		p.users[r] = p.users[r][:0]
	}
	for i := range p.Voices {
		p.Parts = append(p.Parts, Part{Cycle: None})
		for k, u := range p.Voices[i].Uses {
			p.users[u.Resource] = append(p.users[u.Resource], user{i, k, u.Access})
		}
	}
	for r := range p.Resources {
		p.Passages = append(p.Passages, p.choose(r))
	}
}
