// Package lpc has linear prediction: opcodes that fit an all-pole filter to a sound, as it plays or
// from an analysis file, and those that play other sounds through that filter.
package lpc

import (
	"cmp"
	"fmt"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const family = "lpc"

// analysed starts an example with the model of a recording.
const analysed = "iwindow ftgen 0, 0, 1024, 20, 2\nkcoefs[], krms, kerror, kcps lpcanal diskin2:a(\"example.wav\", 1, 0, 1), 1, 256, 1024, 16, iwindow\n"

func init() {
	const analysis = `
		asource: the sound to analyse
		xflag: 0 keeps the last analysis
		kperiod: the samples from one analysis to the next; at least 1
		xoffset: where the frame starts in the table, in samples; it is kept inside
		ifn: the table that holds the sound
		isize: the samples in a frame, from 2 to 1048576
		iorder: the number of coefficients, from 1 to 4096 and below isize; speech needs about one for each kHz of sr
		iwindow: a table with the window, or 0 for none`
	builtin.Declare(builtin.Opcode{
		Name: "lpcanal", Family: family,
		Doc: "Fits an all-pole filter to a sound or to a frame of a table, by the autocorrelation method, and estimates the pitch.",
		Params: analysis + `
			xcoefs: the coefficients, for allpole
			xrms: the RMS of the windowed frame
			xerror: the RMS of what the filter cannot predict, over that of the frame; from 0 to 1
			xcps: the pitch in Hz, from the highest peak of the autocorrelation; -sr if there is none. As in Csound, a loud frame can give sr / (iorder + 1.5) instead`,
		Example: analysed + "out allpole(buzz:a(krms * kerror * 20, 150, 100, -1), kcoefs)",
		Forms: []builtin.Form{
			{Signature: "kcoefs[], krms, kerror, kcps <- asource, kflag, kperiod, isize, iorder, iwindow=0", New: ugens.New[lpcanal]},
			{Signature: "icoefs[], irms, ierror, icps <- ioffset, iflag, ifn, isize, iorder, iwindow=0", Once: analyseOnce},
			{Signature: "kcoefs[], krms, kerror, kcps <- koffset, kflag, ifn, isize, iorder, iwindow=0", New: ugens.New[lpcanal]},
		},
	}, builtin.Opcode{
		Name: "lpcfilter", Family: family,
		Doc: "Gives a sound the formants and the level of another, through the all-pole filter that lpcanal would find.",
		Params: analysis + `
			ares: the filtered sound
			ain: the sound to filter; a flat spectrum with an RMS of 1 gives the level of the source`,
		Example: "out lpcfilter(buzz:a(10, 150, 100, -1), diskin2:a(\"example.wav\", 1, 0, 1), 1, 256, 1024, 16)",
		Forms: []builtin.Form{
			{Signature: "ares <- ain, asource, kflag, kperiod, isize, iorder, iwindow=0", New: ugens.New[lpcfilter]},
			{Signature: "ares <- ain, koffset, kflag, ifn, isize, iorder, iwindow=0", New: ugens.New[lpcfilter]},
		},
	}, builtin.Opcode{
		Name: "allpole", Family: family,
		Doc: "Filters a sound by y[n] = x[n] - k[0] y[n-1] - k[1] y[n-2] - ..., with coefficients from lpcanal or pvscfs.",
		Params: `
			ares: the filtered sound
			ain: the sound to filter
			kcoefs: the coefficients; their number is taken when the note starts`,
		Example: "kcoefs[] fillarray -1.8, 0.9\nout allpole(buzz:a(0.2, 150, 100, -1), kcoefs)",
		Forms:   []builtin.Form{{Signature: "ares <- ain, kcoefs[]", New: ugens.New[allpole]}},
	})
}

// source is the analysis of a sound or a table, whose arguments start at first.
type source struct {
	workspace.Predictor
	table *ugens.Table // nil for a sound
}

func (s *source) open(c *ugens.Init, first int) (err error) {
	if s.table = nil; builtin.Setup(c).Kind(first) != wire.A {
		s.table, err = c.Table(c.Float(first + 2))
	}
	return cmp.Or(err, s.Init(c, c.Float(first+3), c.Float(first+4), c.Float(first+5)))
}

type lpcanal struct {
	source
	out *wire.Array
}

func (u *lpcanal) Init(c *ugens.Init) error {
	if err := u.open(c, 0); err != nil {
		return err
	}
	u.out = workspace.Result(c, 0)
	return workspace.Size(c, u.out, len(u.Coefficients))
}

func analyseOnce(c *ugens.Init) error {
	var u lpcanal
	if err := u.Init(c); err != nil {
		return err
	}
	if c.Float(1) != 0 {
		u.AnalyseTable(u.table, c.Float(0))
	}
	copy(u.out.Numbers, u.Coefficients)
	for i, value := range [...]float64{u.RMS, u.Error, u.Hz()} {
		c.Set(i+1, value)
	}
	return nil
}

func (u *lpcanal) Process(b *ugens.Block) {
	on := b.At(1, 0) != 0
	if u.table == nil {
		for in := b.In(0); len(in) > 0; {
			n, due := u.Listen(in, b.At(2, 0))
			if in = in[n:]; due && on {
				u.AnalyseLatest()
			}
		}
	} else if on {
		u.AnalyseTable(u.table, b.At(0, 0))
	}
	copy(u.out.Numbers, u.Coefficients)
	b.Out(1)[0], b.Out(2)[0], b.Out(3)[0] = u.RMS, u.Error, u.Hz()
}

func newFilter(c *ugens.Init, order int, filter *prediction.Filter) error {
	var past []float64
	err := workspace.Zeros(c, 2*order, &past)
	*filter = prediction.Over(past)
	return err
}

type lpcfilter struct {
	source
	filter prediction.Filter
}

func (u *lpcfilter) Init(c *ugens.Init) error {
	if err := u.open(c, 1); err != nil {
		return err
	}
	return newFilter(c, len(u.Coefficients), &u.filter)
}

func (u *lpcfilter) Process(b *ugens.Block) {
	in, out := b.In(0), b.Out(0)
	run := func(lo, hi int) { u.filter.Run(out[lo:hi], in[lo:hi], u.Coefficients, u.Gain()) }
	for k, flag := range b.Control(2) {
		lo, hi := b.Period(k)
		if u.table != nil && flag != 0 {
			u.AnalyseTable(u.table, b.At(1, lo))
		}
		for at := lo; u.table == nil && at < hi; {
			n, due := u.Listen(b.In(1)[at:hi], b.At(3, at))
			if at += n; due && flag != 0 { // the sample that completes a frame is filtered by its analysis
				run(lo, at-1)
				u.AnalyseLatest()
				lo = at - 1
			}
		}
		run(lo, hi)
	}
}

type allpole struct {
	coefficients *wire.Array
	filter       prediction.Filter
}

func (u *allpole) Init(c *ugens.Init) (err error) {
	if u.coefficients, err = coefficientsOf(c, 1); err != nil {
		return err
	}
	return newFilter(c, len(u.coefficients.Numbers), &u.filter)
}

func (u *allpole) Process(b *ugens.Block) { u.filter.Run(b.Out(0), b.In(0), u.coefficients.Numbers, 1) }

// coefficientsOf returns the array that is argument i, which sets the order of a filter.
func coefficientsOf(c *ugens.Init, i int) (*wire.Array, error) {
	a := workspace.Argument(c, i)
	if n := len(a.Numbers); n < 1 || n > workspace.MaxOrder {
		return nil, fmt.Errorf("the array has %d elements, but must have from 1 to %d when the note starts", n, workspace.MaxOrder)
	}
	return a, nil
}
