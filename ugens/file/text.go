package file

import (
	"encoding/binary"
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/printf"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

// inOrder marks a form whose data keeps its place among that of other statements and notes.
const inOrder = builtin.UsesFiles | builtin.Prints

func init() {
	const (
		anew      = " The file starts anew, unless fiopen or a note that still sounds holds it open."
		formatted = "Tname: " + below + `, or a handle from fiopen
			Sformat: the text, with %d, %f, %s and the like as in C's printf
			Uvalue: a number or a string for each % in the format`
		listed = `
			ihandle: a file that fiopen has opened for writing
			iformat: 0 for a line of text, 1 for 64-bit floats
			iflag: for text, 1 begins the line as a note of a score, with p1, the time and the duration; 2 does so with the time 0; 0 does not
			ivalue: the numbers`
		opens = "ifile fiopen \"played.sco\", 0\nout poscil:a(0.3, 440)\n"
	)
	builtin.Declare(builtin.Opcode{
		Name: "fprints", Family: family, Params: formatted,
		Doc:     "Writes a formatted text to a file when the note starts." + anew,
		Example: "fprints \"notes.txt\", \"%d lasts %.2f s\\n\", p1, p3\nout poscil:a(0.3, 440)",
		Forms: []builtin.Form{step.Once("<- Tname, Sformat, Uvalue...", inOrder, func(c *step.Call) error {
			f, err := joinArgument(c, 0)
			if err != nil {
				return err
			}
			return writeFormatted(c, f)
		})},
	}, builtin.Opcode{
		Name: "fprintks", Family: family, Params: formatted,
		Doc:     "Writes a formatted text to a file in every period in which it runs." + anew,
		Example: "kamp line 0, p3, 0.5\nfprintks \"level.txt\", \"%.4f\\n\", kamp\nout poscil:a(kamp, 440)",
		Forms:   []builtin.Form{{Signature: "<- Tname, Sformat, Uvalue...", Effects: inOrder, New: ugens.New[fprintks]}},
	}, builtin.Opcode{
		Name: "fouti", Family: family, Params: listed,
		Doc:     "Writes numbers to an open file when the note starts.",
		Example: opens + "fouti ifile, 0, 1, 0.3, 440",
		Forms: []builtin.Form{step.Once("<- ihandle, iformat, iflag, ivalue...", inOrder, func(c *step.Call) error {
			var r row
			err := r.take(c)
			if err == nil {
				p3, _ := c.P(3)
				r.write(c, p3)
			}
			return err
		})},
	}, builtin.Opcode{
		Name: "foutir", Family: family, Params: listed, Facts: builtin.Releases,
		Doc:     "Writes numbers to an open file when the note ends, with the time that it has really lasted. It gives the note a release of at least one period.",
		Example: opens + "foutir ifile, 0, 1, 0.3, 440",
		Forms:   []builtin.Form{{Signature: "<- ihandle, iformat, iflag, ivalue...", Effects: inOrder, New: ugens.New[foutir]}},
	})
}

func writeFormatted(c *step.Call, f *written.File) error {
	text, err := printf.Format(printf.Codes.Replace(c.Text(1)), printf.Padded(c, 2))
	if err == nil {
		c.Append(f, []byte(text))
	}
	return err
}

type fprintks struct {
	call step.Call
	file *written.File
}

func (p *fprintks) Init(c *ugens.Init) (err error) {
	p.file, err = joinArgument(p.call.Start(c), 0)
	return err
}

func (p *fprintks) Process(b *ugens.Block) {
	p.call.Play(b, func(c *step.Call) error { return writeFormatted(c, p.file) })
}

// row is the numbers of one fouti or foutir.
type row struct {
	file   *written.File
	binary bool
	flag   int
	start  float64 // in seconds
	values []float64
}

func (r *row) take(c *step.Call) (err error) {
	format, flag := c.Int(1), c.Int(2)
	if format < 0 || format > 1 || flag < 0 || flag > 2 {
		return fmt.Errorf("iformat must be 0 or 1 and iflag 0, 1 or 2, not %g and %g", c.Float(1), c.Float(2))
	}
	*r = row{binary: format == 1, flag: flag}
	if flag == 1 {
		r.start = float64(c.Host.Start()) / c.Orchestra().SR
	}
	for i := 3; i < len(c.Args); i++ {
		r.values = append(r.values, c.Float(i))
	}
	r.file, err = joinArgument(c, 0)
	return err
}

func (r *row) write(c *step.Call, seconds float64) {
	var data []byte
	if r.binary {
		for _, x := range r.values {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
		c.Append(r.file, data)
		return
	}
	if r.flag != 0 {
		p1, _ := c.P(1)
		data = fmt.Appendf(data, "i %d %f %f ", step.Whole(p1), r.start, seconds)
	}
	for _, x := range r.values {
		data = fmt.Appendf(data, " %f", x)
	}
	c.Append(r.file, append(data, '\n'))
}

// foutir writes in the last period of the release.
type foutir struct {
	call step.Call
	row
	from int64 // the frame of its start
	done bool
}

func (f *foutir) Init(c *ugens.Init) error {
	f.call.Start(c).ExtendRelease(1)
	f.from, f.done = f.call.Host.Start(), false
	return f.take(&f.call)
}

func (f *foutir) Process(b *ugens.Block) {
	if f.done || b.Release() == b.N() {
		return
	}
	header, clock := f.call.Orchestra(), builtin.Wires(b).Clock
	end := clock.ReleaseAt + int64(f.call.ExtraTime()*header.Ksmps)
	if f.done = clock.Origin+int64(clock.Frames.Hi) >= end; f.done {
		f.write(&f.call, float64(end-f.from)/header.SR)
	}
}
