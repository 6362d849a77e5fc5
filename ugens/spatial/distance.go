package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const (
		located = tone + "aleft, aright locsig asig, line:k(0, p3, 90), 2, .3\n"
		placed  = tone + "a1, a2, a3, a4 space asig, 0, 0, .3, line:k(-3, p3, 3), 1\n"
		reverb  = "\nkreverb: the share of the sound that goes to the reverb sends, from 0 to 1"
		place   = `
			ifn: a trajectory from GEN28, or 0 to use kx and ky
			ktime: the time along the trajectory, in seconds; beyond its ends the sound rests
			kx: the place from left to right; the speakers stand at -1 and 1
			ky: the place from back to front, likewise`
	)
	sends := func(of string) func() ugens.Unit { return func() ugens.Unit { return &send{of: of} } }
	builtin.Declare(builtin.Opcode{
		Name: "locsig", Family: family, Example: located + "out aleft",
		Doc: "Places a signal at an angle and a distance among two or four speakers, which stand 90 degrees apart.",
		Params: sourceParam + reverb + `
			a1, a2, amore: the speakers at 0, 90, 180 and 270 degrees; two or four
			kdegrees: the angle from the first speaker, in degrees
			kdistance: the distance, 1 at the speakers and above 0; the sound falls as 1 / kdistance`,
		Forms: []builtin.Form{{Signature: "a1, a2, amore... <- asig, kdegrees, kdistance, kreverb", Effects: builtin.UsesBus, New: ugens.New[locator]}},
	}, builtin.Opcode{
		Name: "locsend", Family: family, Example: located + "asendleft, asendright locsend\nout asendright",
		Doc:    "Gives the reverb sends of the locsig before it.",
		Params: "a1, a2, amore: the send for each speaker; two or four",
		Forms:  []builtin.Form{{Signature: "a1, a2, amore... <-", Effects: builtin.UsesBus, New: sends("locsig")}},
	}, builtin.Opcode{
		Name: "space", Family: family, Example: placed + "out a1",
		Doc:    "Places a signal at a point in a plane, among four speakers in a square. Beyond a distance of 1 it falls as 1 / distance.",
		Params: sourceParam + reverb + place + "\na1, a2, a3, a4: left front, right front, left rear and right rear",
		Forms:  []builtin.Form{{Signature: "a1, a2, a3, a4 <- asig, ifn, ktime, kreverb, kx, ky", Effects: builtin.UsesBus, New: ugens.New[planePan]}},
	}, builtin.Opcode{
		Name: "spsend", Family: family, Example: placed + "asend1, asend2, asend3, asend4 spsend\nout asend1",
		Doc:    "Gives the reverb sends of the space before it. The further the sound, the more they come from its own direction.",
		Params: "a1, a2, a3, a4: the sends for left front, right front, left rear and right rear",
		Forms:  []builtin.Form{{Signature: "a1, a2, a3, a4 <-", Effects: builtin.UsesBus, New: sends("space")}},
	}, builtin.Opcode{
		Name: "spdist", Family: family, Example: "kdistance spdist 0, 0, line:k(-9, p3, 9), 1\nout oscili:a(.3 / kdistance, 440)",
		Doc:    "Gives the distance that space uses for the same point or trajectory.",
		Params: place + "\nkdistance: the distance from the listener, at least 1",
		Forms:  []builtin.Form{{Signature: "kdistance <- ifn, ktime, kx, ky", New: ugens.New[planeDistance]}},
	})
}

// distant follows Chowning's model of moving sources: the direct sound falls as 1/d and the
// reverberation as 1/sqrt(d), of which 1/d goes to all speakers and the rest to those of the source.
type distant struct {
	note  int64
	sends [][]float64        // by speaker: a ring, indexed by the frame of the piece, and as much room to overshoot; made for a send
	gains [mostGains]float64 // of the results, and then of the sends
}

// latestSource passes a source to the send after it, within one init pass.
func latestSource(c *ugens.Init, opcode string) **distant {
	latest, _ := builtin.HostOf(c).Shared(opcode, func() (any, error) { return new(*distant), nil })
	return latest.(**distant)
}

func (d *distant) announce(c *ugens.Init, opcode string) {
	if !builtin.HostOf(c).Reiniting() {
		d.note, *latestSource(c, opcode) = builtin.HostOf(c).Serial(), d
	}
}

// place gives the gains for those of the four speakers. near is 1 / distance.
func (d *distant) place(b *ugens.Block, speakers *[4]float64, near, reverb float64) *[mostGains]float64 {
	direct := len(builtin.Wires(b).Results)
	for i, gain := range speakers[:direct] {
		d.gains[i] = gain * near
	}
	for i, level := 0, reverb*math.Sqrt(near); i < len(d.sends); i++ {
		d.gains[direct+i] = level * (float64(speakers[i]*(1-near)) + near)
	}
	return &d.gains
}

func (d *distant) play(b *ugens.Block, p placer, controls ...int) {
	var room [mostGains][]float64
	outs := results(b, &room)
	if len(d.sends) == 0 {
		distribute(b, outs, p, controls...)
		return
	}
	at := int(b.Frame() % int64(len(d.sends[0])/2))
	for _, ring := range d.sends {
		outs = append(outs, ring[at:][:b.N()])
	}
	distribute(b, outs, p, controls...)
	for _, ring := range d.sends {
		copy(ring, ring[len(ring)/2:max(at+b.N(), len(ring)/2)])
	}
}

type locator struct{ distant }

func (l *locator) Init(c *ugens.Init) error {
	if n := len(builtin.Setup(c).Results); n != 2 && n != 4 {
		return fmt.Errorf("locsig gives 2 or 4 results, not %d", n)
	}
	l.announce(c, "locsig")
	return nil
}

func (l *locator) Process(b *ugens.Block) { l.play(b, l, 1, 2, 3) }

func (l *locator) gainsAt(b *ugens.Block, n int) *[mostGains]float64 {
	sin, cos := sinCos(b.At(1, n))
	return l.place(b, &[4]float64{max(cos, 0), max(sin, 0), max(-cos, 0), max(-sin, 0)}, 1/b.At(2, n), b.At(3, n))
}

// trajectory is a table of x and y for every hundredth of a second, or nil.
type trajectory struct{ table *ugens.Table }

func (t *trajectory) open(c *ugens.Init, number float64) (err error) {
	if t.table = nil; number > 0 {
		t.table, err = c.Table(number)
	}
	return err
}

// at returns the point at a time, or x and y without a table.
func (t trajectory) at(seconds, x, y float64) (float64, float64) {
	if t.table == nil {
		return x, y
	}
	last := t.table.Len()/2 - 1
	if last < 1 {
		return t.table.Data[0], t.table.Data[1]
	}
	step := clamp(float64(seconds*100), 0, float64(last))
	i := min(int(step), last-1)
	p, f := t.table.Data[2*i:], step-float64(i)
	return p[0] + float64(f*(p[2]-p[0])), p[1] + float64(f*(p[3]-p[1]))
}

func distanceOf(x, y float64) float64 { return max(math.Sqrt(float64(x*x)+float64(y*y)), 1) }

type planePan struct {
	distant
	trajectory
}

func (p *planePan) Init(c *ugens.Init) error {
	p.announce(c, "space")
	return p.open(c, c.Float(1))
}

func (p *planePan) Process(b *ugens.Block) { p.play(b, p, 2, 3, 4, 5) }

func (p *planePan) gainsAt(b *ugens.Block, n int) *[mostGains]float64 {
	x, y := p.at(b.At(2, n), b.At(4, n), b.At(5, n))
	far := max(math.Abs(x), math.Abs(y), 1) // a point outside the square is projected onto it
	right, left := sinCos(45 * (x/far + 1))
	front, rear := sinCos(45 * (y/far + 1))
	front, rear = front*math.Sqrt2, rear*math.Sqrt2
	return p.place(b, &[4]float64{left * front, right * front, left * rear, right * rear}, 1/distanceOf(x, y), b.At(3, n))
}

type planeDistance struct{ trajectory }

func (p *planeDistance) Init(c *ugens.Init) error { return p.open(c, c.Float(0)) }

func (p *planeDistance) Process(b *ugens.Block) {
	out := b.Out(0)
	for k := range out {
		out[k] = distanceOf(p.at(b.At(1, k), b.At(2, k), b.At(3, k)))
	}
}

// send gives the reverb sends of the latest source in its note.
type send struct {
	of   string
	from *distant
}

func (s *send) Init(c *ugens.Init) error {
	if !builtin.HostOf(c).Reiniting() {
		s.from = *latestSource(c, s.of)
	}
	speakers := len(builtin.Setup(c).Results)
	switch {
	case s.from == nil || s.from.note != builtin.HostOf(c).Serial():
		return fmt.Errorf("this send needs a %s before it", s.of)
	case speakers > 4:
		return fmt.Errorf("locsend gives 2 or 4 results, not %d", speakers)
	}
	for len(s.from.sends) < speakers {
		s.from.sends = append(s.from.sends, make([]float64, 2*builtin.Setup(c).MaxBlock))
	}
	return nil
}

func (s *send) Process(b *ugens.Block) {
	for i := range builtin.Wires(b).Results {
		ring, out := s.from.sends[i][:len(s.from.sends[i])/2], b.Out(i)
		copy(out[copy(out, ring[b.Frame()%int64(len(ring)):]):], ring)
	}
}
