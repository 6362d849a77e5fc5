package mix

import "github.com/fmrender/fmrender/internal/wire"

// Spectra carries an f-signal from one part of a note to another: a copy from each period that brings a new frame.
type Spectra struct {
	copies     []stamped
	put, taken int
	count      int // of the latest copy
}

type stamped struct {
	wire.Spectrum
	origin int64 // the first frame of the period
}

// Empty readies it for another stretch.
func (p *Spectra) Empty() { p.put, p.taken = 0, 0 }

// Put is called in each period, in order.
func (p *Spectra) Put(origin int64, s *wire.Spectrum) {
	if p.put > 0 && p.count == s.Count {
		return
	}
	if p.put == len(p.copies) {
		p.copies = append(p.copies, stamped{})
	}
	p.copies[p.put].CopyFrom(s)
	p.copies[p.put].origin = origin
	p.put, p.count = p.put+1, s.Count
}

// Take brings s up to a period, which has been put. The two swap their memory.
func (p *Spectra) Take(origin int64, s *wire.Spectrum) {
	if p.taken < p.put && p.copies[p.taken].origin <= origin {
		*s, p.copies[p.taken].Spectrum = p.copies[p.taken].Spectrum, *s
		p.taken++
	}
}
