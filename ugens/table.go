package ugens

// Table is a function table. A unit keeps the pointer and reads the fields anew in each Process,
// since the table can be replaced while a note plays.
type Table struct {
	Number int
	Data   []float64 // Len() points and a guard point

	// What GEN01 knows of its sound file; zero otherwise.
	SampleRate    float64
	Channels      int
	Frames        int
	BaseHz        float64
	Sustain, Tail Loop
}

// Loop is a loop of a sampled sound, in frames.
type Loop struct {
	Mode       int // 0 none, 1 forward, 2 forward and back
	Start, End int
}

// Len returns the number of points without the guard point.
func (t *Table) Len() int { return len(t.Data) - 1 }
