package engine

import (
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
)

// role says who plays a note in a stretch.
type role uint8

const (
	leading   role = iota // the scheduler, period by period
	following             // any thread, wide
	inCircle              // any thread, period by period with the rest of the circle
)

// mode says how a bus gets through a stretch. To unroll it into a stream, what each period inherits
// from the one before must be known beforehand.
type mode uint8

const (
	stepped     mode = iota // not unrolled: all that use it lead
	idle                    // silent, and only ever cleared
	constant                // nothing changes it
	summed                  // notes only add to it; nothing reads it yet
	looped                  // not unrolled, but played by the circle
	cleared                 // its last user clears it in every period
	overwritten             // its first user replaces it in every period
)

// usage is what the notes of a stretch do with one bus.
type usage struct {
	first, lastChanger *note
	opensByStoring     bool
	endsByClearing     bool
	used               bool // other than by clearing
	direct, repeats    bool
}

// cast decides which notes lead in the stretch, and how each bus gets through it.
func (e *engine) cast(s *stretch) {
	e.surveyed++
	everyone := e.inLockstep() || slices.ContainsFunc(e.notes, func(n *note) bool { return n.exclusive })
	leads := make([]bool, len(e.notes))
	for i, n := range e.notes {
		leads[i] = everyone || n.leads || n.isAhead()
		for j := range n.buses {
			s.streamOf(n.buses[j].bus).include(n, &n.buses[j])
		}
	}
	for _, b := range slices.Concat(e.outputs, e.inputs) {
		s.streamOf(b)
	}
	for _, st := range s.streams {
		st.mode = st.choose(e)
	}
	var members []bool
	for more := !everyone; more; {
		members = e.gatherCircle(leads)
		more = e.promote(s, leads)
	}
	if !slices.Contains(leads, false) {
		for _, st := range s.streams {
			st.mode = stepped
		}
	}
	if everyone {
		e.waitFor(s.serial - 1)
	}
	s.exclusive = everyone && !e.inLockstep()
	for i, n := range e.notes {
		switch {
		case leads[i]:
			e.waitFor(n.deferredIn)
			n.acceptStop()
			s.give(n, leading)
		case members[i]:
			s.give(n, inCircle)
		default:
			s.give(n, following)
		}
		s.roles[n.shape] = n.role
	}
}

func (u *usage) include(n *note, use *busUse) {
	if u.first == nil {
		u.first, u.opensByStoring = n, use.opensByStoring
	}
	if use.adds || use.stores {
		u.lastChanger, u.endsByClearing = n, use.endsByClearing
	}
	u.used = u.used || use.used
	u.direct = u.direct || use.direct()
	u.repeats = u.repeats || use.repeats
}

func (st *stream) choose(e *engine) mode {
	switch u := &st.usage; {
	case u.repeats: // the order of its sums cannot be kept aside
		return stepped
	case st.bus.space == builtin.Output:
		return cleared
	case !u.used && st.bus.silent:
		return idle
	case u.lastChanger == nil:
		return constant
	case !u.direct:
		return summed
	case u.endsByClearing:
		st.keeper = u.lastChanger
		return cleared
	case u.opensByStoring && !e.traits.watches:
		st.keeper = u.first
		return overwritten
	}
	return looped
}

// promote makes leaders of the notes that depend on a leader within a period, and reports whether it found any.
func (e *engine) promote(s *stretch, leads []bool) (found bool) {
	written := map[tapKey]bool{}
	for i, n := range e.notes {
		if !leads[i] {
			continue
		}
		for _, u := range n.buses {
			if u.direct() && u.space != builtin.Input {
				u.stream.mode = stepped
			}
		}
		for _, r := range slices.Concat(n.tablesWritten, n.objectsWritten) {
			r.writtenIn = e.surveyed
		}
		for _, c := range n.cellsWritten {
			written[tapKey{c, n.instrument.number}] = true
		}
		s.tablesChange = s.tablesChange || len(n.tablesWritten) > 0
	}
	changes := func(r *resource) bool { return r.writtenIn == e.surveyed }
	for i, n := range e.notes {
		if leads[i] {
			continue
		}
		leads[i] = n.anyTable && s.tablesChange ||
			slices.ContainsFunc(n.tablesRead, changes) || slices.ContainsFunc(n.objectsRead, changes) ||
			slices.ContainsFunc(n.buses, func(u busUse) bool { return u.stream.mode == stepped }) ||
			slices.ContainsFunc(n.cellsRead, func(c *cell) bool { return written[tapKey{c, n.instrument.number}] })
		found = found || leads[i]
	}
	return found
}

func (e *engine) inLockstep() bool { return e.Lockstep || e.frame >= e.trace.from }
