package mix

import "sync"

// Buffer holds a signal for a stretch or a tile.
type Buffer struct {
	Data []float64
	home *Buffers
}

// Buffers hands out the buffer that was put back last, which is the likeliest to be in a cache.
type Buffers struct {
	Size int
	mu   sync.Mutex
	free []*Buffer
	made int
}

// Take returns a buffer of anything.
func (s *Buffers) Take() *Buffer {
	s.mu.Lock()
	defer s.mu.Unlock()
	last := len(s.free) - 1
	if last < 0 {
		s.made++
		return &Buffer{Data: make([]float64, s.Size), home: s}
	}
	b := s.free[last]
	s.free = s.free[:last]
	return b
}

// InUse returns how many have been taken and not given back.
func (s *Buffers) InUse() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.made - len(s.free)
}

// GiveBack ends the use of a buffer, which may be nil.
func (b *Buffer) GiveBack() {
	if b == nil {
		return
	}
	b.home.mu.Lock()
	defer b.home.mu.Unlock()
	b.home.free = append(b.home.free, b)
}

// Repeat fills dst with copies of period.
func Repeat(dst, period []float64) {
	for done := copy(dst, period); done < len(dst); {
		done += copy(dst[done:], dst[:done])
	}
}
