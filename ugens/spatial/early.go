package spatial

import (
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "hrtfearly", Family: family,
		Doc: "Moves a signal and a listener through a room, for headphones: hrtfmove for the source and for each early reflection. " +
			"It also gives the room's figures for hrtfreverb." + lateBy,
		Params: sourceParam + headParams + fadeParam + `
			ilowtime, ihightime: the seconds in which the room's lows and highs fall by 60 dB
			ipath: the mean time between two reflections, in seconds
			xx, xy, xz: the source's place in metres from the left, the back and the floor; it stays 0.1 inside the walls
			xlistenerx, xlistenery, xlistenerz: the listener's place, likewise
			iroom: 1 is 10 by 10 by 3 metres, 2 is 3 by 4 by 3, and 3 is 20 by 25 by 7; with 0 the arguments from iwidth on describe it
			iorder: the most reflections that a path may take, from 0 to 4
			iupright: 1 lets the floor and the ceiling reflect too
			kturn: how far the head is turned to the right, in degrees
			iwidth, idepth, iheight: the size of the room in metres, at least 2
			iwallhigh, ifloorhigh, iceilinghigh: the share of the highs that the surface absorbs, from 0 to 1
			iwalllow, ifloorlow, iceilinglow: the same for the lows
			iwall250, iwall1000, iwall4000, ifloor250, ifloor1000, ifloor4000, iceiling250, iceiling1000, iceiling4000: the surface's gain in four octaves round that many Hz, up to 10; 0 stands for 1`,
		Example: "asig vco2 .5, 220\naleft, aright, ilow, ihigh, ipath hrtfearly asig, line:k(2, p3, 4), 3, 1, 5, 1, 1, " + earFiles + ", 1\nout aleft",
		Forms: []builtin.Form{{
			Signature: "aleft, aright, ilowtime, ihightime, ipath <- asig, xx, xy, xz, xlistenerx, xlistenery, xlistenerz, Sleft, Sright, iroom, " +
				"ifade=0, irate=0, iorder=1, iupright=0, kturn=0, iwidth=0, idepth=0, iheight=0, iwallhigh=0, iwalllow=0, iwall250=0, iwall1000=0, iwall4000=0, " +
				"ifloorhigh=0, ifloorlow=0, ifloor250=0, ifloor1000=0, ifloor4000=0, iceilinghigh=0, iceilinglow=0, iceiling250=0, iceiling1000=0, iceiling4000=0",
			New: ugens.New[earlyRoom],
		}},
	})
}

// nearField is the distance in metres within which a sound grows no louder and keeps its direction.
const nearField = 0.45

type surface struct {
	high, low float64 // absorption
	bands     [3]float64
}

// shoebox is the room of hrtfearly.
type shoebox struct {
	size                  vector
	walls, floor, ceiling surface
}

func readShoebox(c *ugens.Init) shoebox {
	const choice, size, surfaces = 9, 15, 18
	box := shoebox{vector{10, 10, 3}, surface{0.3, 0.1, [3]float64{0.75, 0.95, 0.9}}, surface{0.6, 0.1, [3]float64{0.95, 0.6, 0.35}}, surface{0.2, 0.1, [3]float64{1, 1, 1}}}
	switch math.Trunc(c.Float(choice)) {
	case 2:
		box.size = vector{3, 4, 3}
	case 3:
		box.size = vector{20, 25, 7}
	case 0:
		for i, s := range []*surface{&box.walls, &box.floor, &box.ceiling} {
			given := c.Floats(surfaces + 5*i)
			box.size[i], s.high, s.low = clamp(c.Float(size+i), 2, 1e6), clamp(given[0], 1e-3, 0.999), clamp(given[1], 1e-3, 0.999)
			for band, gain := range given[2:5] {
				if s.bands[band] = 1; gain > 0 {
					s.bands[band] = min(gain, 10)
				}
			}
		}
	}
	return box
}

// figures returns Millington's reverberation times, 0.161 V / sum(-S ln(1 - absorption)), and the mean free path 4 V / S in seconds.
func (box *shoebox) figures() (low, high, path float64) {
	flat, upright := float64(box.size[0]*box.size[1]), float64(2*(box.size[0]+box.size[1])*box.size[2])
	volume := flat * box.size[2]
	seconds := func(walls, floor, ceiling float64) float64 {
		return -0.161 * volume / (float64(upright*math.Log(1-walls)) + float64(flat*math.Log((1-floor)*(1-ceiling))))
	}
	return seconds(box.walls.low, box.floor.low, box.ceiling.low), seconds(box.walls.high, box.floor.high, box.ceiling.high),
		4 * volume / (upright + flat + flat) / airSoundSpeed
}

// reflect appends the filters of so many reflections: a low-pass of one pole within the gain of the lows, and a peak for each band.
func (s *surface) reflect(filters []biquad.Direct1, times int, sr float64) []biquad.Direct1 {
	const q = 4.0 / 15 // four octaves
	top := clamp(1-(s.high-s.low), 0, math.Sqrt2/2)
	gain, pole := 1-s.low, (1-top)/(1+top)
	for range times {
		filters = append(filters, biquad.Direct1{Coefficients: biquad.Coefficients{B0: gain * (1 - pole), A1: -gain * pole}})
		for band, hz := range [3]float64{250, 1000, 4000} {
			if s.bands[band] != 1 {
				filters = append(filters, biquad.Direct1{Coefficients: biquad.Equaliser(0, biquad.Warp(min(hz/sr, 0.49)), s.bands[band], q)})
			}
		}
	}
	return filters
}

// reflection is an image of the source, in the room that lies so many rooms away on each axis.
type reflection struct {
	mover
	rooms       [3]int
	filters     []biquad.Direct1
	delay, gain float64
	from        direction
}

type earlyRoom struct {
	listener
	size        vector
	reflections []reflection
	sr          float64
}

func (u *earlyRoom) Init(c *ugens.Init) error {
	box, order, upright := readShoebox(c), int(clamp(c.Float(12), 0, 4)), 0
	if c.Float(13) == 1 {
		upright = order
	}
	if err := u.open(c, 7, c.Float(11), math.Ceil(float64(order+1)*box.size.length()/airSoundSpeed*c.SR)); err != nil {
		return err
	}
	u.size, u.sr, u.reflections = box.size, c.SR, u.reflections[:0]
	for x := -order; x <= order; x++ {
		for y := -order; y <= order; y++ {
			for z := -upright; z <= upright; z++ {
				if walls, flat := max(x, -x)+max(y, -y), max(z, -z); walls+flat <= order {
					floors := (flat - max(min(z, 0), -1)) / 2 // a path downwards starts with the floor
					filters := box.ceiling.reflect(box.floor.reflect(box.walls.reflect(nil, walls, c.SR), floors, c.SR), flat-floors, c.SR)
					u.reflections = append(u.reflections, reflection{mover: u.newMover(c.Float(10)), rooms: [3]int{x, y, z}, filters: filters})
				}
			}
		}
	}
	low, high, path := box.figures()
	c.Set(2, low)
	c.Set(3, high)
	c.Set(4, path)
	return builtin.HostOf(c).Reserve(float64(len(u.reflections)*8*10*u.listener.size), "the reflections")
}

func (u *earlyRoom) Process(b *ugens.Block) {
	u.play(b.Out(0), b.Out(1), b.In(0), func(frame int) {
		var source, ears vector
		for axis, side := range u.size {
			source[axis], ears[axis] = clamp(b.At(1+axis, frame), 0.1, side-0.1), clamp(b.At(4+axis, frame), 0.1, side-0.1)
		}
		for i := range u.reflections {
			u.arrive(&u.reflections[i], source, ears, b.At(14, frame))
		}
	})
}

// arrive plays a block of one reflection. Its delay and its gain glide.
func (u *earlyRoom) arrive(r *reflection, source, ears vector, turn float64) {
	for axis, n := range r.rooms {
		if n%2 != 0 {
			source[axis] = u.size[axis] - source[axis]
		}
		source[axis] += float64(float64(n) * u.size[axis])
	}
	path := source.minus(ears)
	distance := path.length()
	delay, gain := distance/airSoundSpeed*u.sr, nearField/max(distance, nearField)
	if !r.aimed {
		r.delay, r.gain = delay, gain
	}
	if !r.aimed || distance > nearField {
		r.from = path.bearing()
	}
	block := u.delayed(r.delay, delay)
	rise := (gain - r.gain) / float64(len(block))
	for i := range block {
		block[i] *= r.gain + float64(float64(i+1)*rise)
	}
	for i := range r.filters {
		r.filters[i].Run(block, block)
	}
	r.delay, r.gain = delay, gain
	u.take()
	r.play(&u.listener, direction{r.from.azimuth - turn, r.from.elevation})
}
