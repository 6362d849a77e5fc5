package ugens

// Header holds the constants of an orchestra.
type Header struct {
	SR            float64
	Ksmps         int
	Channels      int
	InputChannels int
	ZeroDBFS      float64
	A4            float64
}

// Arg is the storage of one argument or result.
type Arg struct {
	Type   Type
	Fixed  bool      // it cannot change as the note plays, not even by reinit
	Data   []float64 // numbers
	Object *Object   // strings, arrays and f-signals
}

// Init is what a unit sees at init time. It is valid only during the call; its Host lasts as long
// as the note. Arguments and results are numbered from 0 as in the signature, defaults filled in.
type Init struct {
	Host
	Header // Ksmps is the local one, where setksmps has changed it

	Args, Results []Arg
	Given         int  // how many arguments the piece wrote
	Audio         bool // the unit runs at the audio rate: a result or an argument is an audio signal
	MaxBlock      int  // no Block has more frames than this
	// Line is shared by a delayr, its taps and its delayw. The writer may run before its readers,
	// up to MaxBlock frames ahead of them, so each places itself by Block.Frame.
	Line *any
}

// KR returns the control rate.
func (c *Init) KR() float64 { return c.SR / float64(c.Ksmps) }

// Rate returns the unit's own rate: sr or kr.
func (c *Init) Rate() float64 {
	if c.Audio {
		return c.SR
	}
	return c.KR()
}

// Float returns argument i. For a signal that is the value left by init or by the last period.
func (c *Init) Float(i int) float64 { return c.Args[i].Data[0] }

// Floats returns a copy of the arguments from i on.
func (c *Init) Floats(i int) []float64 {
	values := make([]float64, len(c.Args)-i)
	for n := range values {
		values[n] = c.Float(i + n)
	}
	return values
}

// Kind returns the kind of the value that the piece gave as argument i: I, K, A, S or F.
func (c *Init) Kind(i int) Kind { return c.Args[i].Type.Kind }

// Text returns the string argument i.
func (c *Init) Text(i int) string { return c.Args[i].Object.Text }

// Set gives the i- or k-rate result i its value at init time.
func (c *Init) Set(i int, value float64) { c.Results[i].Data[0] = value }
