package spatial

import (
	"fmt"
	"math"
	"strconv"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/zak"
)

const ring = "vbaplsinit 2, 4, 0, 90, 180, 270\ninstr 1\n" + tone

func init() {
	const (
		aimed, moved = "kazimuth, kelevation=0, kspread=0, ilayout=0", "idur, ispread, ifields, ifield..."
		byVectors    = " among the speakers of vbaplsinit, by vector base amplitude panning"
		along        = " along a course that is set at init time"
		spread       = "\nxspread: from 0, for the nearest speakers alone, to 100, for all of them"
		aim          = spread + `
			kazimuth: the direction in degrees, counted as in vbaplsinit
			kelevation: the height in degrees; a ring ignores it
			ilayout: the number of the layout, from 0 to 99`
		move = spread + `
			idur: the time that the whole course takes, in seconds; then it starts again
			ifields: how many fields follow; negative if all after the first direction are velocities
			ifield: directions in degrees, or velocities in degrees a second, for legs of equal time; in three dimensions, pairs of azimuth and elevation`
		signals = sourceParam + "\nares: a signal for each speaker"
		gains   = "\nkgains: a gain for each speaker; their squares sum to 1"
		inZak   = sourceParam + "\nichannels: the number of speakers, from 1 to 256\nifirst: the zak audio location of the first; it and those after it are overwritten"
	)
	sounds := func(moves bool) func() ugens.Unit {
		return func() ugens.Unit { return &vectorPan{panner: panner{first: 1, moves: moves}} }
	}
	gainForms := func(args string, moves bool) []builtin.Form {
		unit := func() ugens.Unit { return &vectorGains{panner: panner{moves: moves}} }
		return []builtin.Form{{Signature: "kgains... <- " + args, New: unit}, {Signature: "kgains[] <- " + args, New: unit}}
	}
	zakForms := func(args string, moves bool) []builtin.Form {
		unit := func() ugens.Unit { return &vectorZak{panner: panner{first: 3, moves: moves}} }
		return []builtin.Form{{Signature: "<- ichannels, ifirst, asig, " + args, Effects: builtin.UsesBus, New: unit}}
	}
	sized := func(suffix string) (names []string) {
		for _, n := range []int{4, 8, 16} {
			names = append(names, "vbap"+strconv.Itoa(n)+suffix)
		}
		return names
	}
	builtin.Declare(builtin.Opcode{
		Name: "vbap", Aliases: sized(""), Family: family, Params: signals + aim, Forms: recording.Forms("asig, "+aimed, sounds(false)),
		Doc:     "Places a signal" + byVectors + ". The gains glide through each control period.",
		Example: ring + "a1, a2, a3, a4 vbap asig, line:k(0, p3, 360), 0, 20\nout a1\nendin",
	}, builtin.Opcode{
		Name: "vbapmove", Aliases: sized("move"), Family: family, Params: signals + move, Forms: recording.Forms("asig, "+moved, sounds(true)),
		Doc:     "Moves a signal" + byVectors + "," + along + ". It uses layout 0.",
		Example: ring + "a1, a2, a3, a4 vbapmove asig, p3, 0, 3, 0, 120, 240\nout a2\nendin",
	}, builtin.Opcode{
		Name: "vbapg", Family: family, Params: gains + aim, Forms: gainForms(aimed, false),
		Doc:     "Gives the gains that place a sound" + byVectors + ".",
		Example: ring + "k1, k2, k3, k4 vbapg line:k(0, p3, 360)\nout asig * k1\nendin",
	}, builtin.Opcode{
		Name: "vbapgmove", Family: family, Params: gains + move, Forms: gainForms(moved, true),
		Doc:     "Gives the gains that move a sound" + byVectors + "," + along + ". It uses layout 0.",
		Example: ring + "k1, k2, k3, k4 vbapgmove p3, 0, -2, 0, 720\nout asig * k1\nendin",
	}, builtin.Opcode{
		Name: "vbapz", Family: family, Params: inZak + aim, Forms: zakForms(aimed, false),
		Doc:     "Places a signal" + byVectors + ", and writes their signals to zak audio locations.",
		Example: "zakinit 4, 1\n" + ring + "vbapz 4, 1, asig, line:k(0, p3, 360)\nout zar:a(1)\nendin",
	}, builtin.Opcode{
		Name: "vbapzmove", Family: family, Params: inZak + move, Forms: zakForms(moved, true),
		Doc:     "Moves a signal" + byVectors + "," + along + ", and writes their signals to zak audio locations. It uses layout 0.",
		Example: "zakinit 4, 1\n" + ring + "vbapzmove 4, 1, asig, p3, 0, 2, 0, 120\nout zar:a(1)\nendin",
	})
}

// panner works out the gains of each period, from arguments that aim the sound or set its course.
type panner struct {
	first         int // of those arguments
	moves         bool
	layout        *layout
	course        course
	cloud         cloud
	aim           direction
	spread        float64
	gains, before []float64
	from, step    []float64 // by speaker: its glides over some periods
}

// init prepares for so many speakers, or with 0 for all of the layout's.
func (p *panner) init(c *ugens.Init, speakers int) (err error) {
	number := 0.0
	if !p.moves {
		number = c.Float(p.first + 3)
	}
	if p.layout, err = findLayout(c, number); err != nil {
		return err
	}
	if p.cloud = (cloud{}); speakers == 0 {
		speakers = p.layout.speakers
	}
	p.gains, p.before = make([]float64, speakers), make([]float64, speakers)
	p.from, p.step = make([]float64, speakers*glides), make([]float64, speakers*glides)
	if !p.moves {
		p.point(direction{c.Float(p.first), c.Float(p.first + 1)}, c.Float(p.first+2))
		return nil
	}
	if err = p.course.init(c, p.first, p.layout.dimensions); err == nil {
		p.spread = c.Float(p.first + 1)
		p.cloud.pan(p.layout, p.gains, p.course.next(), p.spread)
	}
	return err
}

// listed returns how many results the statement names, or 0 for an array.
func listed(c *ugens.Init) int {
	if results := builtin.Setup(c).Results; len(results) != 1 || !results[0].Type.Array {
		return len(results)
	}
	return 0
}

func (p *panner) point(aim direction, spread float64) {
	if p.aim, p.spread = aim, spread; p.layout.dimensions == 2 {
		aim.elevation = 0
	}
	p.cloud.pan(p.layout, p.gains, aim.vector(), spread)
}

// advance moves to the period that holds sample n of b, and keeps the last gains in before.
func (p *panner) advance(b *ugens.Block, n int) {
	copy(p.before, p.gains)
	if p.moves {
		p.cloud.pan(p.layout, p.gains, p.course.next(), p.spread)
	} else if aim, spread := (direction{b.At(p.first, n), b.At(p.first+1, n)}), b.At(p.first+2, n); aim != p.aim || spread != p.spread {
		p.point(aim, spread)
	}
}

// glides is how many periods play works out before it plays them.
const glides = 16

// play shares the argument before the first among outs.
func (p *panner) play(b *ugens.Block, outs [][]float64) {
	in, perFrame := b.In(p.first-1), 1/float64(builtin.Wires(b).Clock.Ksmps)
	if p.rests(b, len(in)) {
		for i, out := range outs {
			simd.MulConst(out, in, p.gains[i])
		}
		return
	}
	for first := 0; first < b.Periods(); first += glides {
		count := min(glides, b.Periods()-first)
		for k := range count {
			lo, _ := b.Period(first + k)
			p.advance(b, lo)
			for i, before := range p.before {
				step := float64((p.gains[i] - before) * perFrame)
				p.from[i*glides+k], p.step[i*glides+k] = before+step, step
			}
		}
		for i, out := range outs {
			glide(b, out, in, first, p.from[i*glides:][:count], p.step[i*glides:])
		}
	}
}

// rests reports whether the gains stay as they are for all n frames of b.
func (p *panner) rests(b *ugens.Block, n int) bool {
	return !p.moves && p.aim == direction{b.At(p.first, 0), b.At(p.first+1, 0)} && p.spread == b.At(p.first+2, 0) &&
		(b.Periods() == 1 || b.Steady(0, p.first, p.first+1, p.first+2) == n)
}

type vectorPan struct {
	panner
	outputs recording.Outputs
}

func (v *vectorPan) Init(c *ugens.Init) error {
	err := v.init(c, listed(c))
	v.outputs.Size(c, len(v.gains))
	return err
}

func (v *vectorPan) Process(b *ugens.Block) { v.play(b, v.outputs.Of(b)) }

type vectorGains struct {
	panner
	array *wire.Array
}

func (v *vectorGains) Init(c *ugens.Init) error {
	err := v.init(c, listed(c))
	if results := builtin.Setup(c).Results; len(results) == 1 && results[0].Type.Array {
		v.array = &results[0].Object.Array
		v.array.Dims, v.array.Numbers = []int{len(v.gains)}, make([]float64, len(v.gains))
	}
	return err
}

func (v *vectorGains) Process(b *ugens.Block) {
	for k := range b.N() {
		if v.advance(b, k); v.array != nil {
			copy(v.array.Numbers, v.gains)
			continue
		}
		for i := range builtin.Wires(b).Results {
			b.Out(i)[k] = v.gains[i]
		}
	}
}

type vectorZak struct {
	panner
	ports []builtin.Port
	outs  [][]float64
}

func (v *vectorZak) Init(c *ugens.Init) (err error) {
	speakers := math.Trunc(c.Float(0))
	if !(speakers >= 1 && speakers <= maxSpeakers) {
		return fmt.Errorf("ichannels must be from 1 to %d, not %g", maxSpeakers, c.Float(0))
	}
	if v.ports, err = zak.Ports(c, c.Float(1), int(speakers), builtin.Writes); err != nil {
		return err
	}
	v.outs = make([][]float64, len(v.ports))
	return v.init(c, len(v.ports))
}

func (v *vectorZak) Process(b *ugens.Block) {
	for i := range v.outs {
		v.outs[i] = b.Temp(i)
	}
	v.play(b, v.outs)
	for i, port := range v.ports {
		port.Write(b, v.outs[i])
	}
}
