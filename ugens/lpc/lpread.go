package lpc

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/audio/analysis"
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/prediction"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
	"github.com/fmrender/fmrender/ugens/internal/stored"
	"github.com/fmrender/fmrender/ugens/internal/workspace"
)

const slots = 20

// fromFile starts an example with a filter from a file, and a buzz to play through it.
const fromFile = "kresidual, krms, kerror, kcps lpread line:k(0, p3, 0.5), \"example.lpc\"\nabuzz buzz kresidual / 1000, kcps, 40, -1\n"

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "lpread", Family: family,
		Doc: "Reads an analysis by lpanal, and puts its filter in the current slot for the lpreson, lpfreson and lpform statements that follow it.",
		Params: `
			kresidual, krms: the RMS of what the filter cannot predict and that of the sound, with 32768 as full scale
			kerror: the share of the power that is unpredicted; high for noise
			kcps: the pitch in Hz
			ktime: the place in the analysis, in seconds; outside it the first or the last frame holds
			Tfile: the file: its name, or the N of lp.N
			ipoles, irate: the number of poles and the frames a second, for a file without a header`,
		Example: fromFile + "out poscil:a(kresidual / 1000, kcps)",
		Forms:   []builtin.Form{{Signature: "kresidual, krms, kerror, kcps <- ktime, Tfile, ipoles=0, irate=0", Effects: builtin.Conducts, New: ugens.New[lpread]}},
	}, builtin.Opcode{
		Name: "lpslot", Family: family,
		Doc:     "Chooses the slot that the following lp opcodes use, so that several analyses can be at hand.",
		Params:  "islot: the slot, from 0 to 19",
		Example: "lpslot 3\n" + fromFile + "out lpreson(abuzz)",
		Forms:   []builtin.Form{{Signature: "<- islot", Effects: builtin.Conducts, Once: lpslot}},
	}, builtin.Opcode{
		Name: "lpinterp", Family: family,
		Doc: "Puts in the current slot a filter whose poles lie between those of two other slots.",
		Params: `
			ifirst, isecond: the two slots, with filters of one order
			kmix: from 0 for the first to 1 for the second`,
		Example: fromFile + "lpslot 1\nk1, k2, k3, k4 lpread 0.5, \"example.lpc\"\nlpslot 2\nlpinterp 0, 1, 0.3\nout lpreson(abuzz)",
		Forms:   []builtin.Form{{Signature: "<- ifirst, isecond, kmix", Effects: builtin.Conducts, New: ugens.New[lpinterp]}},
	}, builtin.Opcode{
		Name: "lpform", Family: family,
		Doc: "Returns one formant of the filter in the current slot. As in Csound, each two real poles count as a formant at 0 Hz.",
		Params: `
			kfreq, kwidth: its frequency and its bandwidth in Hz, which is from 1 to sr/2
			kformant: its number, from 1 for the lowest; beyond the ends the nearest is taken`,
		Example: fromFile + "kfreq, kwidth lpform 2\nout reson(abuzz, kfreq, kwidth, 2)",
		Forms:   []builtin.Form{{Signature: "kfreq, kwidth <- kformant", Effects: builtin.Conducts, New: ugens.New[lpform]}},
	})
}

// polar is a pole as a radius and an angle in radians.
type polar struct{ radius, angle float64 }

// model is the filter in a slot. It is given as coefficients or as poles, and finds the other when asked.
type model struct {
	coefficients         []float64
	poles                []polar
	roots, work          []prediction.Pole
	hasWeights, hasPoles bool
}

func (m *model) init(c *ugens.Init, order int) error {
	m.hasWeights, m.hasPoles = true, false
	if err := cmp.Or(workspace.Zeros(c, order, &m.coefficients), workspace.Room(c, order, &m.poles), workspace.Room(c, order, &m.roots, &m.work)); err != nil {
		return err
	}
	rack := stored.Board[rack](c)
	m.poles, rack.models[rack.current] = m.poles[:order], m
	return nil
}

func (m *model) filter() []float64 {
	if !m.hasWeights {
		roots := m.roots[:0]
		for _, p := range m.poles {
			if math.Abs(p.radius) > 1 { // lpanal leaves some poles outside the unit circle, and Csound mirrors them
				p.radius = 1 / p.radius
			}
			roots = append(roots, prediction.Polar(p.radius, p.angle))
		}
		prediction.FromPoles(m.coefficients, roots, m.work)
		m.hasWeights = true
	}
	return m.coefficients
}

// byAngle returns the poles by rising angle.
func (m *model) byAngle() []polar {
	if !m.hasPoles {
		clear(m.poles)
		for i, p := range prediction.FindPoles(m.roots, m.coefficients) {
			m.poles[i] = polar{math.Sqrt(p.Power()), math.Atan2(p.Im, p.Re)}
		}
		m.hasPoles = true
	}
	sortByAngle(m.poles)
	return m.poles
}

// sortByAngle sorts by the size of the angle, so that each pole stands beside its conjugate, and those of two filters pair up.
// As measured on Csound, the real poles come first, with an angle of 0 and a radius that may be negative.
func sortByAngle(poles []polar) {
	const slack = 1e-6
	for i, p := range poles {
		if size := math.Abs(p.angle); size < slack {
			poles[i].angle = 0
		} else if math.Abs(size-math.Pi) < slack {
			poles[i] = polar{-p.radius, 0}
		}
	}
	slices.SortFunc(poles, func(p, q polar) int {
		if difference := math.Abs(p.angle) - math.Abs(q.angle); math.Abs(difference) > 1e-9 {
			return cmp.Compare(difference, 0)
		}
		return cmp.Or(cmp.Compare(p.angle, q.angle), cmp.Compare(p.radius, q.radius))
	})
}

// blend makes the poles lie between two sorted sets.
func (m *model) blend(from, to []polar, along float64) {
	for i := range min(len(m.poles), len(from), len(to)) {
		p, q := from[i], to[i]
		m.poles[i] = polar{p.radius + float64(along*(q.radius-p.radius)), p.angle + float64(along*(q.angle-p.angle))}
	}
	m.hasWeights, m.hasPoles = false, true
}

// rack holds the slots of a piece.
type rack struct {
	models  [slots]*model
	current int
}

func slotNumber(slot float64) (int, error) {
	if !(slot >= 0 && slot < slots) {
		return 0, fmt.Errorf("the slot is %g, but must be from 0 to %d", slot, slots-1)
	}
	return int(slot), nil
}

func modelIn(c *ugens.Init, slot float64) (*model, error) {
	i, err := slotNumber(slot)
	if m := stored.Board[rack](c).models[i]; err != nil || m != nil {
		return m, err
	}
	return nil, fmt.Errorf("slot %d is empty: an lpread must come first", i)
}

func currentModel(c *ugens.Init) (*model, error) {
	return modelIn(c, float64(stored.Board[rack](c).current))
}

func lpslot(c *ugens.Init) (err error) {
	stored.Board[rack](c).current, err = slotNumber(c.Float(0))
	return err
}

type lpread struct {
	model
	file   *analysis.LPC
	sorted [2]sortedFrame // an even frame and an odd one
}

// sortedFrame is the poles of one frame, which serves many periods.
type sortedFrame struct {
	frame int // counted from 1
	poles []polar
}

func (r *lpread) Init(c *ugens.Init) (err error) {
	order, rate := c.Float(2), c.Float(3)
	r.file, err = stored.Load(c, 1, "lp", fmt.Sprint(order, rate), func(data []byte) (*analysis.LPC, error) { return analysis.ReadLPC(data, order, rate) })
	if err != nil {
		return err
	}
	r.sorted = [2]sortedFrame{}
	return cmp.Or(r.init(c, r.file.Order), workspace.Room(c, r.file.Order, &r.sorted[0].poles, &r.sorted[1].poles))
}

func (r *lpread) Process(b *ugens.Block) {
	const steps = 1 << 16 // to a frame, as in Csound
	i, j, along := analysis.Locate(math.Floor(b.At(0, 0)*r.file.FrameRate*steps)/steps, r.file.Frames)
	before, after := r.file.Frame(i), r.file.Frame(j)
	for n := range analysis.LPCMeasures {
		b.Out(n)[0] = before[n] + float64(along*(after[n]-before[n]))
	}
	before, after = before[analysis.LPCMeasures:], after[analysis.LPCMeasures:]
	if r.file.HasPoles {
		r.blend(r.sortedPoles(i, before), r.sortedPoles(j, after), along)
		return
	}
	simd.Weigh(r.coefficients, before, after, along-1, -along)
	slices.Reverse(r.coefficients)
	r.hasPoles = false
}

func (r *lpread) sortedPoles(frame int, pairs []float64) []polar {
	s := &r.sorted[frame%2]
	if s.frame != frame+1 {
		for s.frame, s.poles = frame+1, s.poles[:0]; len(pairs) > 0; pairs = pairs[2:] {
			s.poles = append(s.poles, polar{pairs[0], pairs[1]})
		}
		sortByAngle(s.poles)
	}
	return s.poles
}

type lpinterp struct {
	model
	first, second *model
}

func (u *lpinterp) Init(c *ugens.Init) error {
	first, firstErr := modelIn(c, c.Float(0))
	second, secondErr := modelIn(c, c.Float(1))
	if err := cmp.Or(firstErr, secondErr); err != nil {
		return err
	}
	if len(first.poles) != len(second.poles) {
		return errors.New("the filters in the two slots must have the same number of poles")
	}
	u.first, u.second = first, second
	return u.init(c, len(first.poles))
}

func (u *lpinterp) Process(b *ugens.Block) {
	u.blend(u.first.byAngle(), u.second.byAngle(), b.At(2, 0))
}

type lpform struct {
	model *model
	sr    float64
}

func (u *lpform) Init(c *ugens.Init) (err error) {
	u.sr = c.SR
	u.model, err = currentModel(c)
	return err
}

func (u *lpform) Process(b *ugens.Block) {
	poles := u.model.byAngle()
	p, width := poles[min(max(2*step.Whole(b.At(0, 0))-1, 1), len(poles)-1)], u.sr/2
	if p.radius > 0 {
		width = min(max(-math.Log(p.radius)*u.sr/math.Pi, 1), width)
	}
	b.Out(0)[0], b.Out(1)[0] = math.Abs(p.angle)*u.sr/(2*math.Pi), width
}
