package spatial

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/ugens"
)

// course is the path of vbapmove: legs of equal time, between directions or at angular velocities.
// As in Csound, it takes a first step at init time, and every leg but the first lasts a period longer.
type course struct {
	fields        []float64
	width         int // fields to a direction
	byVelocity    bool
	periods, step int // of a leg
	from, to      int // fields
	at            direction
	climb, kr     float64 // climb is -1 while the elevation runs backwards
}

// init reads idur, ispread, ifields and the fields from argument first on.
func (p *course) init(c *ugens.Init, first, dimensions int) error {
	seconds, count, fields := c.Float(first), c.Float(first+2), c.Floats(first+3)
	width := dimensions - 1
	switch n := math.Abs(count); {
	case !(n >= float64(2*width)):
		return fmt.Errorf("a movement in %d dimensions needs at least %d fields, not %g", dimensions, 2*width, n)
	case n >= float64(len(fields)+1):
		return fmt.Errorf("ifields is %g, but only %d fields follow", count, len(fields))
	}
	fields = fields[:int(math.Abs(count))]
	*p = course{fields: fields, width: width, byVelocity: count < 0, to: width, climb: 1, kr: c.KR()}
	p.periods, p.at = int(clamp(c.KR()*seconds/float64(len(fields)/width-1), 1, 1<<40)), p.field(0)
	return nil
}

func (p *course) field(i int) direction {
	if p.width == 1 {
		return direction{p.fields[i], 0}
	}
	return direction{p.fields[i], p.fields[i+1]}
}

// next moves on by a period.
func (p *course) next() vector {
	if p.step++; p.step > p.periods {
		if p.step, p.from, p.to = 0, p.to, p.to+p.width; p.to+p.width > len(p.fields) {
			if p.to = 0; p.byVelocity {
				p.to = 1
			}
		}
	}
	from, to := p.field(p.from), p.field(p.to)
	switch done := float64(p.step) / float64(p.periods); {
	case p.byVelocity:
		p.at = direction{p.at.azimuth + to.azimuth/p.kr, p.at.elevation + p.climb*to.elevation/p.kr}
		if held := clamp(p.at.elevation, 0, 90); held != p.at.elevation {
			p.at.elevation, p.climb = held, -p.climb
		}
		return p.at.vector()
	case p.width == 1:
		return direction{from.azimuth + float64(done*math.Remainder(to.azimuth-from.azimuth, 360)), 0}.vector()
	default:
		return from.vector().times(1 - done).plus(to.vector().times(done)).unit()
	}
}
