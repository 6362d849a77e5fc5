package granular

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/ugens"
)

// particleShapes are the tables that all grains of a partikkel share. An envelope that is nil is 1.
type particleShapes struct{ attack, decay, second, cosine *ugens.Table }

// particle is one grain of partikkel.
type particle struct {
	from, until int     // the frames that it has yet to play
	age, ageing float64 // from 0 to 1, and its step

	attackEnd, decayStart, secondAmount float64

	depth      float64 // of the frequency modulation
	depthShape *ugens.Table

	waves     [particleTables]particleWave
	waveCount int
	train     trainlet

	channels [2]int
	gains    [2]float64
}

type particleWave struct {
	course
	table *ugens.Table
	gain  float64
}

// course is a place in a cycle and its step, which glides: step = step * bend + push.
type course struct{ place, step, bend, push float64 }

// glide takes a frequency from one factor to another over the frames of a grain, along
// (r^t - 1) / (r - 1), where r = ((1 - shape) / shape)^2 and t runs from 0 to 1.
type glide struct{ first, last, shape, frames float64 }

// course starts late frames after a phase in a cycle of size points, which it passes speed times a frame.
func (g glide) course(phase, late, speed, size float64) course {
	first, last := speed*g.first, speed*g.last
	c := course{place: within(phase+float64(late*first), 0, 1) * size, step: first * size, bend: 1}
	switch rise := float64((last - first) * size); {
	case rise == 0 || !(g.shape > 0):
	case g.shape >= 1:
		c.bend, c.push = 0, last*size
	case math.Abs(g.shape-0.5) < 1e-6:
		c.push = rise / g.frames
	default:
		root := (1 - g.shape) / g.shape
		c.bend = simd.PowOf(root, 2/g.frames)
		c.push = (c.step - rise/(float64(root*root)-1)) * (1 - c.bend)
	}
	return c
}

// trace writes the places of the next samples. pace multiplies the steps.
func (c *course) trace(places, pace []float64, size float64) {
	place, step, glides := c.place, c.step, c.bend != 1 || c.push != 0
	for n, factor := range pace[:len(places)] {
		if !(place >= 0 && place < size) {
			place = inLoop(place, size)
		}
		places[n] = place
		if place += float64(step * factor); glides {
			step = float64(step*c.bend) + c.push
		}
	}
	c.place, c.step = place, step
}

// addWave gives the grain a table to read. Pieces often name one sound four times, which is read once.
func (g *particle) addWave(table *ugens.Table, gain float64, c course) {
	for i := range g.waves[:g.waveCount] {
		if w := &g.waves[i]; w.table == table && w.course == c {
			w.gain += float64(gain)
			return
		}
	}
	g.waves[g.waveCount] = particleWave{c, table, gain}
	g.waveCount++
}

// The temporary buffers of a grain.
const (
	agesTemp = iota
	paceTemp
	placesTemp
	waveTemp
	sumTemp
	particleTemps
)

// play adds the samples from lo up to hi to the results.
func (g *particle) play(b *ugens.Block, shapes *particleShapes, lo, hi int) {
	n := hi - lo
	ages, pace, places, wave, sum := b.Temp(agesTemp)[:n], b.Temp(paceTemp)[:n], b.Temp(placesTemp)[:n], b.Temp(waveTemp)[:n], b.Temp(sumTemp)[:n]
	age := g.age
	for i := range ages {
		ages[i], age = age, age+g.ageing
	}
	g.age, g.from = age, g.from+n

	simd.MulConst(pace, b.In(pkModulator)[lo:hi], g.depth)
	if g.depthShape != nil {
		for i, age := range ages {
			pace[i] *= pointAt(g.depthShape.Data, age)
		}
	}
	simd.AddConst(pace, pace, 1)

	clear(sum)
	for i := range g.waves[:g.waveCount] {
		w, index := &g.waves[i], simd.Index{Scale: 1}
		w.trace(places, pace, float64(w.table.Len()))
		index.Read(wave, w.table.Data, places, []float64{w.gain}, true)
		simd.Add(sum, sum, wave)
	}
	if g.train.gain != 0 {
		g.train.trace(places, pace, 1)
		g.train.add(sum, places, shapes.cosine.Data)
	}
	g.shape(sum, ages, shapes)
	for i, gain := range g.gains {
		if gain != 0 {
			simd.AddScaled(b.Out(g.channels[i])[lo:hi], sum, gain)
		}
	}
}

// pointAt returns the point of a table at or before a share of its length.
func pointAt(x []float64, share float64) float64 {
	last := len(x) - 1
	if share >= 0 && share < 1 {
		return x[int(share*float64(last))]
	}
	return x[last]
}

// shape applies both envelopes.
func (g *particle) shape(x, ages []float64, shapes *particleShapes) {
	if attack, decay := shapes.attack, shapes.decay; attack != nil || decay != nil {
		for i, age := range ages {
			if age >= g.attackEnd && age >= g.decayStart {
				if decay != nil {
					x[i] *= pointAt(decay.Data, (age-g.decayStart)/(1-g.decayStart))
				}
			} else if attack != nil {
				x[i] *= pointAt(attack.Data, age/g.attackEnd)
			}
		}
	}
	if amount := g.secondAmount; shapes.second != nil && amount != 0 {
		for i, age := range ages {
			x[i] *= 1 - amount + float64(amount*pointAt(shapes.second.Data, age))
		}
	}
}

// trainlet is a train of pulses, the sum of a^k cos(k w) for k from 1 to n, in Moorer's closed form:
//
//	(1 - a cos w - a^(n+1) cos((n+1) w) + a^(n+2) cos(n w)) / (1 - 2 a cos w + a^2) - 1
//
// It is divided by the sum of |a|^k for k from 0 to n.
type trainlet struct {
	course
	gain, harmonics float64
	a, top          float64 // top is a^(n+1)
}

func newTrainlet(gain, harmonics, a float64, c course) trainlet {
	n := math.Floor(within(harmonics, 1, math.MaxInt32))
	t, sum := trainlet{course: c, harmonics: n, a: a, top: simd.PowOf(a, n+1)}, n+1
	if math.Abs(a) != 1 {
		sum = (1 - math.Abs(t.top)) / (1 - math.Abs(a))
	}
	t.gain = gain / sum
	return t
}

func (t *trainlet) add(out, phases, cosine []float64) {
	size := float64(len(cosine) - 1)
	cos := func(cycles float64) float64 { return between(cosine, (cycles-math.Floor(cycles))*size) }
	for i, phase := range phases {
		first := float64(t.a * cos(phase))
		sum := t.harmonics // at the peak, where |a| is 1
		if below := 1 - float64(2*first) + float64(t.a*t.a); math.Abs(below) > 1e-6 {
			ends := float64(t.a*cos(float64(t.harmonics*phase))) - cos(float64((t.harmonics+1)*phase))
			sum = (1-first+float64(t.top*ends))/below - 1
		}
		out[i] += float64(t.gain * sum)
	}
}
