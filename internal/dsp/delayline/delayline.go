// Package delayline holds the ring of past samples behind every delay, reverberator and waveguide.
//
// Ages count back from the next sample to be written: age 1 is the newest sample and age Len the
// oldest, which the next write replaces.
package delayline

// Line is a ring of samples. Its zero value has no memory; see Over.
type Line struct {
	ring []float64
	next int // where the next sample goes
}

// Over returns a line that keeps its samples in memory, which must not be empty.
func Over(memory []float64) Line { return Line{ring: memory} }

// Len returns the number of samples that the line holds.
func (l *Line) Len() int { return len(l.ring) }

// Push writes one sample.
func (l *Line) Push(x float64) {
	l.ring[l.next] = x
	if l.next++; l.next == len(l.ring) {
		l.next = 0
	}
}

// Oldest returns the sample that the next write replaces.
func (l *Line) Oldest() float64 { return l.ring[l.next] }

// index returns the place in the ring of an age from 1 to Len.
func (l *Line) index(age int) int {
	i := l.next - age
	if i < 0 {
		i += len(l.ring)
	}
	return i
}

// At returns the sample of an age from 1 to Len.
func (l *Line) At(age int) float64 { return l.ring[l.index(age)] }

// Add adds x to the sample of an age from 1 to Len.
func (l *Line) Add(age int, x float64) { l.ring[l.index(age)] += float64(x) }

// Advance moves past the oldest samples and returns them, for the caller to read and replace in
// place. It stops after n of them, or sooner where the ring wraps.
func (l *Line) Advance(n int) []float64 {
	cells := l.ring[l.next:min(l.next+n, len(l.ring))]
	if l.next += len(cells); l.next == len(l.ring) {
		l.next = 0
	}
	return cells
}

// Write writes the samples of x in order.
func (l *Line) Write(x []float64) {
	if len(x) <= 4 {
		for _, v := range x {
			l.Push(v)
		}
		return
	}
	for len(x) > 0 {
		x = x[copy(l.Advance(len(x)), x):]
	}
}

// Exchange writes x and fills dst with the samples that it replaces: a delay of Len.
func (l *Line) Exchange(dst, x []float64) {
	for len(x) > 0 {
		cells := l.Advance(len(x))
		dst = dst[copy(dst, cells):]
		x = x[copy(cells, x):]
	}
}

// Read fills dst with consecutive samples, starting at an age from 1 to Len. After the newest
// sample it goes on with the oldest.
func (l *Line) Read(dst []float64, age int) {
	for from := l.index(age); len(dst) > 0; from = 0 {
		dst = dst[copy(dst, l.ring[from:]):]
	}
}

// Span returns len(spare) consecutive samples as Read does. The result is the line's own memory
// unless the ring wraps within it, and then it is spare.
func (l *Line) Span(spare []float64, age int) []float64 {
	if from := l.index(age); from+len(spare) <= len(l.ring) {
		return l.ring[from : from+len(spare)]
	}
	l.Read(spare, age)
	return spare
}

// Ring returns the line's memory and the index of the next write, for loops that index it themselves.
func (l *Line) Ring() (ring []float64, next int) { return l.ring, l.next }

// Seek sets the index of the next write, after such a loop has written.
func (l *Line) Seek(next int) { l.next = next }

// Unwrapped returns how many samples can be written before the ring wraps.
func (l *Line) Unwrapped() int { return len(l.ring) - l.next }
