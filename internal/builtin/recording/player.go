package recording

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// Treatment makes a new sound from a recording, a chunk at a time and at its own pace. Its first
// argument is the recording. Since it can read ahead, its sound starts with the note.
type Treatment interface {
	// Start opens the recording in source, and forgets any earlier one.
	Start(c *ugens.Init, source *Slot) error
	// Next returns the next frames of each channel, on the scale of the recording, or nil if it has
	// failed the note. They are due at sample at of b, where it reads its arguments.
	Next(b *ugens.Block, at int) [][]float64
}

// Treat returns the forms of an opcode that plays a treatment, given its arguments.
func Treat(args string, treatment func() Treatment) []builtin.Form {
	return Forms(args, func() ugens.Unit { return &player{treatment: treatment()} })
}

type player struct {
	treatment Treatment
	source    Slot
	outputs   Outputs
	chunk     [][]float64
	sent      int
}

func (p *player) Init(c *ugens.Init) error {
	p.chunk = nil
	if err := p.treatment.Start(c, &p.source); err != nil {
		return err
	}
	return p.outputs.Init(c, p.source.Recording)
}

func (p *player) Process(b *ugens.Block) {
	out := p.outputs.Of(b)
	for at := 0; out != nil && at < len(out[0]); {
		if p.chunk == nil || p.sent == len(p.chunk[0]) {
			if p.chunk, p.sent = p.treatment.Next(b, min(at, b.N()-1)), 0; p.chunk == nil {
				return
			}
		}
		n := min(len(out[0])-at, len(p.chunk[0])-p.sent)
		for i, x := range p.chunk {
			simd.MulConst(out[i][at:at+n], x[p.sent:], p.source.Gain)
		}
		at, p.sent = at+n, p.sent+n
	}
	p.source.Report(b)
}

// Range is the values that an argument of a treatment may have.
type Range struct {
	Name   string
	Lo, Hi float64
}

// The ranges that treatments share.
var (
	Factor = Range{"kfactor", 0.01, 1e9}
	Ratio  = Range{"kratio", 1.0 / 16, 16}
)

// The lines of Params that treatments share.
const (
	SourceParams = `
		ares: the sound: a result for each channel of the recording, or one array
		Tsource: the recording: the name of a sound file, or the number of a table`
	FactorParam = "\nkfactor: the length of the result over that of the recording, from 0.01 to 1e9"
	RatioParam  = "\nkratio: the transposition as a ratio of frequencies, from 1/16 to 16"
)

// At returns argument i at a sample of b. Outside the range it fails the note and returns the lowest value.
func (r Range) At(b *ugens.Block, i, at int) float64 {
	if x := b.At(i, at); r.Holds(b, x) {
		return x
	}
	return r.Lo
}

// Holds reports whether x is in the range, and fails the note if not.
func (r Range) Holds(b *ugens.Block, x float64) bool {
	if x >= r.Lo && x <= r.Hi {
		return true
	}
	b.Fail("%s is %g, but must be from %g to %g", r.Name, x, r.Lo, r.Hi)
	return false
}

// Buffers returns n zeros for each channel, which count against the memory limit.
func Buffers(c *ugens.Init, channels, n int) ([][]float64, error) {
	memory, err := c.Alloc(float64(channels)*float64(n), "the working memory")
	if err != nil {
		return nil, err
	}
	buffers := make([][]float64, channels)
	for i := range buffers {
		buffers[i] = memory[i*n:][:n:n]
	}
	return buffers, nil
}
