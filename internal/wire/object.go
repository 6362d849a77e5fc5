package wire

// Object is the storage of a string, array or f-signal variable. Its address lasts as long as
// the variable, so a unit may keep it from Init.
type Object struct {
	Text     string
	Array    Array
	Spectrum Spectrum
}

// Array has one or more dimensions, with the last index running fastest.
type Array struct {
	Dims    []int
	Numbers []float64 // i and k arrays: one an element; a arrays: the orchestra's ksmps an element
	Strings []string
	Spectra []Spectrum
}

// Spectrum holds the latest frames of an f-signal.
type Spectrum struct {
	Size, Hop, WindowSize, Window, Format int
	Depth                                 int // the frames kept: as many as one control period can bring
	Count                                 int // rises by one with each new frame
	Data                                  []float64
}

// CopyFrom makes o an independent copy of from, in its own memory where that is large enough.
func (o *Object) CopyFrom(from *Object) {
	if o == from {
		return
	}
	o.Text = from.Text
	o.Spectrum.CopyFrom(&from.Spectrum)
	a, b := &o.Array, &from.Array
	a.Dims = append(a.Dims[:0], b.Dims...)
	a.Numbers = append(a.Numbers[:0], b.Numbers...)
	a.Strings = append(a.Strings[:0], b.Strings...)
	if len(a.Spectra) != len(b.Spectra) {
		a.Spectra = make([]Spectrum, len(b.Spectra))
	}
	for i := range b.Spectra {
		a.Spectra[i].CopyFrom(&b.Spectra[i])
	}
}

// CopyFrom makes s an independent copy of from.
func (s *Spectrum) CopyFrom(from *Spectrum) {
	room, data := s.Data[:0], from.Data
	*s = *from
	s.Data = room
	s.Data = append(s.Data, data...)
}

// Number returns the number that index alone picks, or nil if there is none.
func (a *Array) Number(index float64) *float64 {
	if len(a.Dims) == 1 && index > -1 && index < float64(len(a.Numbers)) {
		return &a.Numbers[int(index)]
	}
	return nil
}

// Bytes returns the memory that the numbers of a copy take, with the headers of its strings.
func (o *Object) Bytes() int {
	return 8*(len(o.Array.Numbers)+len(o.Spectrum.Data)) + 16*len(o.Array.Strings)
}

// Room returns how much of that o holds without growing.
func (o *Object) Room() int {
	return 8*(cap(o.Array.Numbers)+cap(o.Spectrum.Data)) + 16*cap(o.Array.Strings)
}
