package engine

// makeRoom waits until another stretch may be opened. Rather than leave a thread idle, the scheduler
// goes far ahead of a heavy note, so that the notes which follow it play at the same time.
func (e *engine) makeRoom() {
	if e.Threads == 1 || e.world.Ksmps > stretchFrames {
		e.runner.WaitFor(e.serial)
	} else {
		e.runner.MakeRoom(e.findsWorkAhead)
	}
}

// findsWorkAhead reports whether the next so many stretches hold work that need not wait for the heaviest voice that is behind.
func (e *engine) findsWorkAhead(reach int) bool {
	heaviest, end := int64(0), int64(0)
	for _, n := range e.notes {
		for i := range n.parts {
			if p := &n.parts[i]; n.end > e.frame && p.seat.Busy() && p.voice.TileCost() > heaviest {
				heaviest, end = p.voice.TileCost(), n.end
			}
		}
	}
	return heaviest == 0 || end < e.frame+int64(reach)*stretchFrames && e.hasEventsLeft()
}
