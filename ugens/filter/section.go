// Package filter holds the filters. Most are a biquad whose coefficients follow the opcode's
// arguments: a recipe says how, and one unit runs them all. Each keeps the direct form that Csound
// was measured to use, since that decides the sound of a sweep.
package filter

import (
	"fmt"
	"math"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

const (
	family      = "filters"
	maxControls = 6
	maxLayers   = 1000
)

// structure is the way in which a section is computed.
type structure uint8

const (
	direct1 structure = iota
	direct2
	polesOnly  // direct form I without zeros
	complement // gain times the input, less polesOnly
	scaled     // gain times direct1
)

func (s structure) recursion() simd.Recursion {
	return [...]simd.Recursion{direct1: simd.Direct1, direct2: simd.Direct2, polesOnly: simd.Poles, complement: simd.Poles, scaled: simd.Direct1}[s]
}

// recipe describes a filter made of equal biquads in series.
type recipe struct {
	structure structure
	modes     int // the number of values that iscl or imode takes; any other is an error. 0: no check
	idle      int // how many of inumlayer do nothing
	trig      trigonometry
	// design sets the section's coefficients from its controls.
	design func(s *section)
}

// layout says where a signature keeps its arguments: the input, the controls, then the options,
// of which an absent one has index 0.
type layout struct{ controls, mode, layers, skip int }

// form returns the form that runs r with this signature, whose options are known by name.
func (r recipe) form(signature string) builtin.Form {
	var at layout
	_, args, _ := strings.Cut(signature, "<- ")
	for i, arg := range strings.Split(args, ", ") {
		switch name, _, optional := strings.Cut(arg, "="); {
		case !optional:
			at.controls = i
		case name == "iscl" || name == "imode" || name == "ihp":
			at.mode = i
		case name == "inumlayer":
			at.layers = i
		case name == "iskip":
			at.skip = i
		}
	}
	return builtin.Form{Signature: signature, Interleaver: &interleavers[r.structure.recursion()], New: func() ugens.Unit { return &section{recipe: &r, at: at} }}
}

// section is the unit that runs a recipe.
type section struct {
	*recipe
	at       layout
	rate     float64
	perCycle float64 // 1 / rate
	mode     int
	control  [maxControls]float64
	stale    bool    // the design lags behind the controls
	sin, cos float64 // of the first control, as far as the recipe asks for them

	first  biquad.Direct1   // its coefficients serve the other layers too
	later  []biquad.Direct1 // the other layers
	second biquad.Direct2
	gain   float64
	bypass bool // the filter rests, and the output is gain times the input

	width, radius float64 // the last bandwidth, and the pole radius for it
}

func (s *section) Init(c *ugens.Init) error {
	s.rate, s.perCycle = c.Rate(), 1/c.Rate()
	s.control[0], s.width = math.NaN(), math.NaN()
	if s.at.mode > 0 {
		if mode := int(c.Float(s.at.mode)); s.at.skip == 0 && mode&1 != 0 {
			s.mode |= 1 // keeping the state keeps the kind of filter too
		} else {
			s.mode = mode
		}
		if s.modes > 0 && (s.mode < 0 || s.mode >= s.modes) {
			return fmt.Errorf("iscl or imode is %g, but must be from 0 to %d", c.Float(s.at.mode), s.modes-1)
		}
	}
	if s.at.layers > 0 {
		layers := math.Floor(c.Float(s.at.layers) + 0.5)
		if layers > maxLayers {
			return fmt.Errorf("inumlayer is %g, but at most %d filters can be stacked", layers, maxLayers)
		}
		if !(layers >= 1) {
			layers = 4
		}
		later := int(layers) - s.idle - 1
		if s.bypass, s.gain = later < 0, 1; len(s.later) != later {
			s.later = make([]biquad.Direct1, max(later, 0))
		}
	}
	if !s.keeps(c) {
		s.first, s.second = biquad.Direct1{}, biquad.Direct2{}
		clear(s.later)
	}
	return nil
}

// keeps reports whether the note asks for the old state: by iskip or, where there is none, by an odd imode.
func (s *section) keeps(c *ugens.Init) bool {
	if s.at.skip == 0 {
		return s.mode&1 != 0
	}
	return c.Float(s.at.skip) != 0
}

func (s *section) run(out, in []float64) {
	if s.bypass {
		simd.MulConst(out, in, s.gain)
		return
	}
	switch s.structure {
	case polesOnly:
		s.first.RunPoles(out, in)
		for i := range s.later {
			s.later[i].Coefficients = s.first.Coefficients
			s.later[i].RunPoles(out, out)
		}
	case direct1:
		s.first.Run(out, in)
		for i := range s.later {
			s.later[i].Coefficients = s.first.Coefficients
			s.later[i].Run(out, out)
		}
	case direct2:
		s.second.Run(out, in)
	case complement:
		s.first.RunPoles(out, in)
		s.finish(out, in)
	case scaled:
		s.first.Run(out, in)
		s.finish(out, in)
	}
}

// isSimple reports whether the section is a single biquad, with nothing after it.
func (s *section) isSimple() bool { return s.structure <= polesOnly && len(s.later) == 0 && !s.bypass }

// sample is run for one sample of such a section, with the same bits.
func (s *section) sample(x float64) float64 {
	if f := &s.second; s.structure == direct2 {
		w := x - float64(f.A2*f.W2) - float64(f.A1*f.W1)
		y := float64(f.B2*f.W2) + float64(f.B1*f.W1) + float64(f.B0*w)
		f.W1, f.W2 = w, f.W1
		return y
	}
	f := &s.first
	y := float64(f.B0 * x)
	if s.structure == direct1 {
		y, f.X1, f.X2 = y+float64(f.B1*f.X1)+float64(f.B2*f.X2), x, f.X1
	}
	f.Y1, f.Y2 = y-float64(f.A2*f.Y2)-float64(f.A1*f.Y1), f.Y1
	return f.Y1
}

// finish applies the gain of the structures that have one.
func (s *section) finish(out, in []float64) {
	if s.structure == scaled {
		simd.MulConst(out, out, s.gain)
		return
	}
	for i, x := range in {
		out[i] = float64(s.gain*x) - out[i]
	}
}

// angle returns a frequency in radians a sample.
func (s *section) angle(hz float64) float64 { return 2 * math.Pi * s.perCycle * hz }

// poleRadius returns the radius of a pair of poles with this bandwidth. The centre of a resonance
// often moves while its width rests, so the last answer is kept.
func (s *section) poleRadius(width float64) float64 {
	if width != s.width {
		s.width, s.radius = width, simd.ExpOf(-math.Pi*s.perCycle*width)
	}
	return s.radius
}
