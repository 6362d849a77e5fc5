package model

// formant is the setting of a resonance, with its frequency in cycles a sample.
type formant struct{ frequency, radius, gain float64 }

// sweep is a resonator that moves in a straight line from one formant to another.
type sweep struct {
	resonator
	now, from, to formant
	along         float64 // from 0 to 1
}

func (s *sweep) jump(f formant) {
	s.now, s.from, s.to, s.along = f, f, f, 1
	s.tune(f.frequency, f.radius)
}

func (s *sweep) aim(f formant) { s.from, s.to, s.along = s.now, f, 0 }

// move goes a share of the way further.
func (s *sweep) move(share float64) {
	if s.along >= 1 {
		return
	}
	s.along = min(s.along+share, 1)
	s.now = formant{
		s.from.frequency + float64((s.to.frequency-s.from.frequency)*s.along),
		s.from.radius + float64((s.to.radius-s.from.radius)*s.along),
		s.from.gain + float64((s.to.gain-s.from.gain)*s.along),
	}
	s.tune(s.now.frequency, s.now.radius)
}
