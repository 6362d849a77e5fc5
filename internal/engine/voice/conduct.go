package voice

import "github.com/fmrender/fmrender/internal/builtin"

// A form that Conducts makes its voice lead, so these run on the scheduler's worker.

func (s *site) conductor() builtin.Conductor { return s.scheduler().Conductor(s.op.Pos) }

func (s *site) Schedule(kind byte, fields builtin.Fields) error {
	if s.in.voice.late {
		return nil
	}
	return s.conductor().Schedule(kind, fields)
}

func (s *site) ScheduleText(lines string) error {
	if s.in.voice.late {
		return nil
	}
	return s.conductor().ScheduleText(lines)
}

func (s *site) ScheduleScore(text string) error {
	if s.in.voice.late {
		return nil
	}
	return s.conductor().ScheduleScore(text)
}

func (s *site) Sent() int64                     { return s.conductor().Sent() }
func (s *site) StopSent(handle int64)           { s.conductor().StopSent(handle) }
func (s *site) Unschedule(p1 float64)           { s.conductor().Unschedule(p1) }
func (s *site) Mute(instrument int, muted bool) { s.conductor().Mute(instrument, muted) }

func (s *site) Active(instrument int, ever, withReleasing bool) int {
	return s.conductor().Active(instrument, ever, withReleasing)
}

func (s *site) Stop(instrument float64, mode int, release bool) {
	s.conductor().Stop(instrument, mode, release)
}

func (s *site) Limit(instrument, notes int) { s.conductor().Limit(instrument, notes) }
func (s *site) Exit()                       { s.conductor().Exit() }
