package analysis

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const (
	atsParams = common + `
		Tfile: an ATS file: its name, or the N of ats.N
		kfreq, kamp: the frequency in Hz, and the amplitude with 1 as full scale
		ipartials: how many partials to take
		ioffset: how many to pass over at the start
		istep: the distance between those taken; 1 or more`
	atsBuffered = "ATSbufread line:k(0, p3, 0.3), 1, \"example.ats\", 3\n"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ATSinfo", Family: family,
		Doc: "Returns one field of the header of an ATS file.",
		Params: atsParams + `
			ivalue: the field
			ifield: 0 the sample rate, 1 the hop, 2 the window size, 3 the partials, 4 the frames, 5 the greatest amplitude, 6 the greatest frequency, 7 the seconds, 8 the type`,
		Example: "out poscil:a(0.3, ATSinfo(\"example.ats\", 6))",
		Forms:   []builtin.Form{{Signature: "ivalue <- Tfile, ifield", Once: atsInfo}},
	}, builtin.Opcode{
		Name: "ATSread", Family: family,
		Doc:     "Returns the frequency and the amplitude of one partial of an ATS file.",
		Params:  atsParams + "\nipartial: the number of the partial, from 1",
		Example: "kfreq, kamp ATSread line:k(0, p3, 0.5), \"example.ats\", 2\nout poscil:a(kamp, kfreq)",
		Forms:   []builtin.Form{{Signature: "kfreq, kamp <- ktime, Tfile, ipartial", New: ugens.New[atsRead]}},
	}, builtin.Opcode{
		Name: "ATSreadnz", Family: family,
		Doc: "Returns the energy of the noise in one critical band of an ATS file.",
		Params: atsParams + `
			kenergy: the energy, as the file has it
			iband: the number of the band, from 1 to 25`,
		Example: "kenergy ATSreadnz line:k(0, p3, 0.5), \"example.ats\", 5\nout poscil:a(kenergy, 450)",
		Forms:   []builtin.Form{{Signature: "kenergy <- ktime, Tfile, iband", New: func() ugens.Unit { return &atsRead{noise: true} }}},
	}, builtin.Opcode{
		Name: "ATSbufread", Family: family,
		Doc:     "Reads partials of an ATS file for the ATSpartialtap, ATSinterpread and ATScross statements that follow it.",
		Params:  atsParams,
		Example: atsBuffered + "out poscil:a(ATSinterpread(500), 500)",
		Forms:   []builtin.Form{{Signature: "<- ktime, kratio, Tfile, ipartials, ioffset=0, istep=1", Effects: builtin.Conducts, New: ugens.New[atsBuffer]}},
	}, builtin.Opcode{
		Name: "ATSpartialtap", Family: family,
		Doc:     "Returns the frequency and the amplitude of one of the partials that the last ATSbufread reads.",
		Params:  atsParams + "\nipartial: its number among those, from 1",
		Example: atsBuffered + "kfreq, kamp ATSpartialtap 3\nout poscil:a(kamp, kfreq)",
		Forms:   []builtin.Form{{Signature: "kfreq, kamp <- ipartial", Effects: builtin.Conducts, New: ugens.New[atsTap]}},
	}, builtin.Opcode{
		Name: "ATSinterpread", Family: family,
		Doc: "Returns the amplitude at any frequency, on straight lines between the partials that the last ATSbufread reads. " +
			"It is 0 below the lowest, and falls to 0 at 20 kHz.",
		Params:  atsParams,
		Example: atsBuffered + "kfreq line 100, p3, 1500\nout poscil:a(ATSinterpread(kfreq), kfreq)",
		Forms:   []builtin.Form{{Signature: "kamp <- kfreq", Effects: builtin.Conducts, New: ugens.New[atsOutline]}},
	})
}

func loadATS(c *ugens.Init, i int) (*analysis.ATS, error) {
	return stored.Load(c, i, "ats", "", analysis.ReadATS)
}

var errNoNoise = errors.New("the file holds no noise; analyse the sound as type 3 or 4")

// numbered returns the index of what a piece counts from 1.
func numbered(number float64, count int, what string) (int, error) {
	if !(number >= 1 && number < float64(count+1)) {
		return 0, fmt.Errorf("there is no %s %g: they go from 1 to %d", what, number, count)
	}
	return int(number) - 1, nil
}

func atsInfo(c *ugens.Init) error {
	file, err := loadATS(c, 0)
	if err != nil {
		return err
	}
	if field := c.Float(1); !(field >= 0 && field < analysis.ATSFields) {
		return fmt.Errorf("ifield is %g, but must be from 0 to %d", field, analysis.ATSFields-1)
	}
	c.Set(0, file.Header[int(c.Float(1))])
	return nil
}

type atsRead struct {
	noise bool
	file  *analysis.ATS
	index int
}

func (r *atsRead) Init(c *ugens.Init) (err error) {
	switch r.file, err = loadATS(c, 1); {
	case err != nil:
	case !r.noise:
		r.index, err = numbered(c.Float(2), r.file.Partials, "partial")
	case r.file.HasNoise:
		r.index, err = numbered(c.Float(2), analysis.NoiseBands, "band")
	default:
		err = errNoNoise
	}
	return err
}

func (r *atsRead) Process(b *ugens.Block) {
	for k, seconds := range b.Control(0) {
		if now := r.file.At(seconds); r.noise {
			b.Out(0)[k] = now.Energy(r.index)
		} else {
			b.Out(1)[k], b.Out(0)[k] = now.Partial(r.index)
		}
	}
}

type partial struct{ amp, hz float64 }

// atsBuffer holds the chosen partials in the order of the file, and by frequency.
type atsBuffer struct {
	file           *analysis.ATS
	chosen         selection
	listed, rising []partial
	order          []int // of the last period, which is nearly right for this one
}

type lastATSBuffer struct{ *atsBuffer }

func (u *atsBuffer) Init(c *ugens.Init) (err error) {
	if u.file, err = loadATS(c, 2); err != nil {
		return err
	}
	if u.chosen, err = selectionAt(c, 3, u.file.Partials, "partials"); err != nil {
		return err
	}
	n := u.chosen.count
	if err := cmp.Or(workspace.Room(c, n, &u.listed, &u.rising), workspace.Room(c, n, &u.order)); err != nil {
		return err
	}
	for i := range n {
		u.order = append(u.order, i)
	}
	u.listed, u.rising, stored.Board[lastATSBuffer](c).atsBuffer = u.listed[:n], u.rising[:n], u
	return nil
}

func (u *atsBuffer) Process(b *ugens.Block) {
	now, ratio := u.file.At(b.At(0, 0)), b.At(1, 0)
	for i := range u.listed {
		amp, hz := now.Partial(u.chosen.item(i))
		u.listed[i] = partial{amp, hz * ratio}
	}
	slices.SortFunc(u.order, func(i, j int) int { return cmp.Or(cmp.Compare(u.listed[i].hz, u.listed[j].hz), i-j) })
	for rank, i := range u.order {
		u.rising[rank] = u.listed[i]
	}
}

// outline returns the amplitude at a frequency, on lines that end at 20 Hz and at 20 kHz, and how many partials lie no higher.
func (u *atsBuffer) outline(hz float64) (amp float64, lower int) {
	below, above := partial{hz: 20}, partial{hz: 20000}
	if !(hz > below.hz && hz < above.hz) {
		return 0, 0
	}
	i, _ := slices.BinarySearchFunc(u.rising, hz, func(p partial, hz float64) int {
		if p.hz <= hz {
			return -1
		}
		return 1
	})
	if i > 0 {
		below = u.rising[i-1]
	}
	if i < len(u.rising) {
		above = u.rising[i]
	}
	return lerp(below.amp, above.amp, (hz-below.hz)/(above.hz-below.hz)), i
}

func findATSBuffer(c *ugens.Init) (*atsBuffer, error) {
	if buffer := stored.Board[lastATSBuffer](c).atsBuffer; buffer != nil {
		return buffer, nil
	}
	return nil, errors.New("an ATSbufread must come first")
}

type atsTap struct {
	buffer *atsBuffer
	index  int
}

func (t *atsTap) Init(c *ugens.Init) (err error) {
	if t.buffer, err = findATSBuffer(c); err == nil {
		t.index, err = numbered(c.Float(0), len(t.buffer.listed), "partial")
	}
	return err
}

func (t *atsTap) Process(b *ugens.Block) {
	var p partial
	if t.index < len(t.buffer.listed) { // a reinit may have chosen fewer
		p = t.buffer.listed[t.index]
	}
	b.Out(0)[0], b.Out(1)[0] = p.hz, p.amp
}

type atsOutline struct{ buffer *atsBuffer }

func (o *atsOutline) Init(c *ugens.Init) (err error) {
	o.buffer, err = findATSBuffer(c)
	return err
}

func (o *atsOutline) Process(b *ugens.Block) {
	b.Out(0)[0] = 0
	if amp, lower := o.buffer.outline(b.At(0, 0)); lower > 0 {
		b.Out(0)[0] = amp
	}
}
