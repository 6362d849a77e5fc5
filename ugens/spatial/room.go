package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/dsp/biquad"
	"github.com/fmrender/fmrender/ugens"
)

const (
	roomSoundSpeed = 340 // m/s
	maxBounces     = 1000
	maxImages      = 1 << 22
)

// The first points of a room's table; eight for each wall follow.
const (
	earlyDepthPoint = iota
	lateDepthPoint
	longestDelayPoint
	responseLengthPoint
	unitDistancePoint
	seedPoint
	wallPoints
)

// room is the box of spat3d and its kin, which is heard through the mirror images of a source
// (Allen and Berkley, "Image method for efficiently simulating small-room acoustics", 1979).
type room struct {
	settings [wallPoints]float64
	walls    [6]wall // ceiling, floor, front, back, right and left
	mode     int
	unit     float64 // the radius within which a sound has less direction, or the gap between the microphones
	seed     uint16
}

type wall struct {
	reflects, filters     bool
	place, scatter, level float64
	equaliser             biquad.Coefficients
}

// readRoom reads idist, iroom and imode, from argument 4 on.
func readRoom(c *ugens.Init) (*room, error) {
	r := &room{settings: [wallPoints]float64{0, 0, -1, -1, -1, 0}}
	if mode := math.RoundToEven(c.Float(6)); !(mode >= 0 && mode <= 4) {
		return nil, fmt.Errorf("imode must be from 0 to 4, not %g", c.Float(6))
	}
	if c.Float(5) >= 0.5 {
		table, err := c.Table(c.Float(5))
		if err != nil {
			return nil, err
		}
		if need := wallPoints + 8*len(r.walls); len(table.Data) < need {
			return nil, fmt.Errorf("the table of the room needs %d points, but table %d has %d", need, table.Number, table.Len())
		}
		copy(r.settings[:], table.Data)
		for i := range r.walls {
			r.walls[i] = newWall(table.Data[wallPoints+8*i:], float64(1-i%2*2), c.SR)
		}
	}
	r.mode, r.unit = int(math.RoundToEven(c.Float(6))), r.setting(unitDistancePoint, c.Float(4))
	if r.seed = uint16(clamp(math.Round(r.settings[seedPoint]), 0, math.MaxUint16)); r.settings[seedPoint] < 0 {
		r.seed = uint16(builtin.HostOf(c).Random().ClockFork())
	}
	return r, nil
}

func newWall(p []float64, side, sr float64) wall {
	w := wall{reflects: p[0] > 0, place: side * p[1], scatter: p[2], level: -p[3], filters: p[5] != 1}
	w.equaliser = biquad.Equaliser(int(clamp(math.Round(p[7]), 0, 2)), biquad.Warp(clamp(p[4]/sr, 0, 0.4999)), p[5], p[6])
	return w
}

// setting returns a point of the table, or the argument if that is negative.
func (r *room) setting(point int, argument float64) float64 {
	if r.settings[point] >= 0 {
		return r.settings[point]
	}
	return argument
}

func (r *room) depth(point int) int { return int(clamp(math.Round(r.settings[point]), -1, maxBounces)) }

// image is the source as it appears after some reflections: at sign p + offset on each axis.
type image struct {
	sign, offset vector
	level        float64
	bounces      int
	wall         *wall // the last that it came off; nil for the source itself
}

// images visits each image with up to depth reflections, and straight after it those that come from it.
// Every reflection draws a place for its wall. It stops if visit returns false.
func (r *room) images(depth int, visit func(*image) bool) error {
	seed, count := r.seed, 0
	var walk func(m image, last int) bool
	walk = func(m image, last int) bool {
		if seed = seed*15625 + 1; m.wall != nil {
			axis, chance := 2-last/2, (float64(seed)-32767.5)/32767.5
			m.sign[axis], m.offset[axis] = -m.sign[axis], float64(2*m.wall.place*(1+float64(m.wall.scatter*chance)))-m.offset[axis]
			m.level *= m.wall.level
		}
		if count++; count > maxImages || !visit(&m) {
			return false
		}
		m.bounces++
		for next := max(last, 0) &^ 1; next < len(r.walls) && m.bounces <= depth; next++ { // taking the axes in order finds each image once
			if m.wall = &r.walls[next]; next != last && m.wall.reflects && !walk(m, next) {
				return false
			}
		}
		return true
	}
	if depth >= 0 {
		walk(image{sign: vector{1, 1, 1}, level: 1}, -1)
	}
	if count > maxImages {
		return fmt.Errorf("the room has more than %d echoes at a depth of %d", maxImages, depth)
	}
	return nil
}

// arrival is how an image reaches the four results: the first two and the last two each have a delay in seconds.
type arrival struct {
	gains  [4]float64
	delays [2]float64
}

// hear returns the arrival of an image of a source at p. Its level is 1 / (0.1 + distance).
func (r *room) hear(m *image, p vector) (a arrival) {
	along := func(axis int) float64 { return float64(m.sign[axis]*p[axis]) + m.offset[axis] }
	right, front, up := along(0), along(1), along(2)
	lengthOf := func(right float64) float64 {
		return math.Sqrt(float64(right*right) + float64(front*front) + float64(up*up))
	}
	if r.mode == 4 {
		for ear, side := range [2]float64{-1, 1} {
			from := right - float64(side*r.unit/2)
			distance := lengthOf(from)
			gain, facing := m.level/(0.1+distance), math.Sqrt(1+side*from/(distance+1e-4))
			a.gains[2*ear], a.gains[2*ear+1], a.delays[ear] = gain*(1-facing), gain*facing, distance/roomSoundSpeed
		}
		return a
	}
	distance, scale := lengthOf(right), 1.0
	if reach := max(distance, r.unit); reach > 0 {
		scale = 1 / reach
	}
	gain, x, y, z := m.level/(0.1+distance), 0.0, 0.0, 0.0
	if r.mode >= 1 {
		y = -right * scale
	}
	if r.mode >= 2 {
		x = front * scale
	}
	if r.mode >= 3 {
		z = up * scale
	}
	a.gains[0] = gain * (1 - float64(0.293*(float64(x*x)+float64(y*y)+float64(z*z))))
	a.gains[1], a.gains[2], a.gains[3] = gain*x, gain*y, gain*z
	a.delays[0], a.delays[1] = distance/roomSoundSpeed, distance/roomSoundSpeed
	return a
}
