package model

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const arguments = " <- ifreq, iNS, iD, iK, iT30, ib, kbcL, kbcR, imass, ihvfreq, iinit, ipos, ivel, isfreq, isspread, irattles=0, irubbers=0"
	builtin.Declare(builtin.Opcode{
		Name: "prepiano", Family: family,
		Doc: "Bilbao's prepared piano, by finite differences: a hammer strikes stiff strings that rattles and rubbers may touch.",
		Params: gridParams + `
			ares, aleft, aright: the displacement of the strings
			ifreq: the pitch in Hz
			iNS: the number of strings, usually 1 to 3
			iD: the cents between the lowest string and the highest
			iK: the stiffness, about 1; if negative, the strings of the note before are struck again
			imass: the hammer's mass over that of a string
			ihvfreq: the hardness of the hammer as a frequency in Hz, about 5000
			iinit: where the hammer starts; below 0, the string's rest
			ipos: where it strikes, as a fraction of the length
			ivel: its velocity, about 20 to 100
			isfreq: how often a second the place where the strings are heard swings along them
			isspread: the Hz by which that is faster for the second result than for the first
			irattles: a table with a count, and for each rattle its place, relative mass, frequency and length; 0 for none
			irubbers: a table with a count, and for each rubber its place, relative mass, frequency and loss; 0 for none`,
		Resumes: "iK<0",
		Example: "irattle ftgen 0, 0, 8, -2, 1, .6, 10, 100, .001\naleft, aright prepiano 220, 3, 10, 1, 3, .002, 2, 2, 1, 5000, -.01, .09, 40, 0, .1, irattle\nout aleft",
		Forms: []builtin.Form{
			{Signature: "ares" + arguments, New: ugens.New[piano]},
			{Signature: "aleft, aright" + arguments, New: ugens.New[piano]},
		},
	})
}

// object is a mass that the strings push through a spring: the hammer, a rattle or a rubber.
type object struct {
	point           int
	mass, stiffness float64 // stiffness is the square of its frequency in radians a sample
	extra           float64 // half the length of a rattle, or half the loss of a rubber in a sample
	now, before     float64
}

func (o *object) moveTo(next float64) { o.now, o.before = next, o.now }

type piano struct {
	strings          []grid
	hammer           object
	rattles, rubbers []object
	touched, gone    bool       // the hammer has met the strings, and has left them
	scan             [2]float64 // in radians a sample
	fullScale        float64
	gravity          float64 // in a sample squared
	frame            int
}

const mostStrings = 64

func (u *piano) Init(c *ugens.Init) (err error) {
	if c.Float(3) >= 0 || u.strings == nil {
		if err = u.build(c); err != nil {
			return err
		}
	}
	u.hammer, u.touched, u.gone = u.object(c, c.Float(11), c.Float(8), c.Float(9)), false, false
	u.hammer.before, u.hammer.now = c.Float(10), c.Float(10)+c.Float(12)/c.SR
	apart := c.Float(14) / 2 * float64(len(builtin.Setup(c).Results)-1)
	u.scan = [2]float64{2 * math.Pi * (c.Float(13) - apart) / c.SR, 2 * math.Pi * (c.Float(13) + apart) / c.SR}
	return nil
}

func (u *piano) build(c *ugens.Init) (err error) {
	count, stiffness, seconds, loss := math.Floor(c.Float(1)), math.Abs(c.Float(3)), c.Float(4), c.Float(5)
	if !(count >= 1 && count <= mostStrings) {
		return fmt.Errorf("iNS is %g, but must be from 1 to %d", c.Float(1), mostStrings)
	}
	speeds, steps := make([]float64, int(count)), math.Inf(1)
	for n := range speeds {
		speeds[n] = 2 * c.Float(0) * simd.Exp2Of((float64(n)-(count-1)/2)/max(count-1, 1)*c.Float(2)/1200)
		steps = min(steps, gridSteps(c.SR, speeds[n], stiffness, loss))
	}
	if !(steps >= 1 && seconds > 0) || math.IsInf(steps, 0) {
		return fmt.Errorf("ifreq is %g and iT30 is %g, but both must be above 0, and ifreq below half the sample rate", c.Float(0), seconds)
	}
	strings := make([]grid, len(speeds))
	for n, speed := range speeds {
		if strings[n], err = newGrid(c, steps, newScheme(c.SR, steps, speed, stiffness, loss, seconds), "the strings"); err != nil {
			return err
		}
	}
	*u = piano{strings: strings, fullScale: c.ZeroDBFS, gravity: 9.8 / (c.SR * c.SR)}
	if u.rattles, err = u.objects(c, c.Float(15), 0.5); err != nil {
		return err
	}
	u.rubbers, err = u.objects(c, c.Float(16), 0.5/c.SR)
	return err
}

func (u *piano) object(c *ugens.Init, place, mass, hz float64) object {
	steps, turn := u.strings[0].steps, 2*math.Pi*hz/c.SR
	point := 0
	if place > 0 {
		point = int(min(place, 1) * float64(steps))
	}
	return object{point: point, mass: mass, stiffness: turn * turn}
}

// objects reads a table of them, and scales each one's last value.
func (u *piano) objects(c *ugens.Init, number, scale float64) (list []object, err error) {
	if number == 0 {
		return nil, nil
	}
	table, err := c.Table(number)
	if err != nil {
		return nil, err
	}
	count := math.Floor(table.Data[0])
	if !(count <= float64(table.Len()/4)) {
		return nil, fmt.Errorf("table %d is too short for its %g objects", table.Number, count)
	}
	for i := range int(max(count, 0)) {
		values := table.Data[1+4*i:]
		list = append(list, u.object(c, values[0], values[1], values[2]))
		list[i].extra = values[3] * scale
	}
	return list, nil
}

func (u *piano) Process(b *ugens.Block) {
	outs := [2][]float64{b.Out(0), b.Temp(0)}
	if len(builtin.Wires(b).Results) > 1 {
		outs[1] = b.Out(1)
	}
	for side, out := range outs {
		for i := range out {
			out[i] = u.scan[side] * float64(u.frame+i+1)
		}
		simd.Sin(out, out)
	}
	for lo, hi := 0, 0; lo < b.N(); lo = hi {
		hi = b.Steady(lo, 6, 7)
		ends, ok := endsAt(b, 6, lo)
		if !ok {
			return
		}
		for i := lo; i < hi; i++ {
			for n := range u.strings {
				u.strings[n].advance(1, ends)
			}
			u.touch()
			sum := 0.0 // As in Csound, the second result includes the first.
			for _, out := range outs {
				place := 0.3333 * (1 + out[i])
				for n := range u.strings {
					sum += along(u.strings[n].state(0), place)
				}
				out[i] = 200 * u.fullScale * sum
			}
		}
	}
	u.frame += b.N()
}

// depth returns how far an object is above a string.
func (o *object) depth(s *grid) float64 { return o.now - s.felt(o.point) }

// push moves a string by what the object's spring gives for a compression, and returns that.
func (o *object) push(s *grid, compression float64) float64 {
	force := float64(o.stiffness * compression)
	s.state(0)[o.point] += float64(force * o.mass)
	return force
}

// touch applies the forces between the objects and the strings. As in Csound, a rattle or a rubber
// takes a step for each string.
func (u *piano) touch() {
	struck := 0.0
	for n := range u.strings {
		s := &u.strings[n]
		for i := range u.rattles {
			o := &u.rattles[i]
			depth := o.depth(s)
			force := o.push(s, math.Copysign(max(math.Abs(depth)-o.extra, 0), depth))
			o.moveTo(float64(2*o.now) - o.before - force - u.gravity)
		}
		for i := range u.rubbers {
			o := &u.rubbers[i]
			force := o.push(s, 2*max(o.depth(s), 0))
			o.moveTo((float64((2-o.stiffness)*o.now) - float64((1-o.extra)*o.before) - force/2) / (1 + o.extra))
		}
		if depth := u.hammer.depth(s); depth > 0 && !u.gone {
			struck += u.hammer.push(s, depth*depth*depth)
		}
	}
	if !u.gone {
		u.hammer.moveTo(float64(2*u.hammer.now) - u.hammer.before - struck)
		u.touched, u.gone = struck > 0, u.touched && struck == 0
	}
}
