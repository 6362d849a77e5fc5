package spatial

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "vbaplsinit", Family: family, Example: ring + "a1, a2, a3, a4 vbap asig, line:k(0, p3, 180)\nout a2\nendin",
		Doc: "Says where the speakers stand, for vbap and its kin. Neighbours in a ring must be less than 175 degrees apart for a sound to pass between them.",
		Params: `
			idimensions: 2 for a ring, 3 for a dome or a sphere; hundredths number the layout, so 2.03 makes layout 3
			ispeakers: the number of speakers, from idimensions to 256
			iangles: for each speaker its azimuth in degrees, and in three dimensions its elevation too`,
		Forms: []builtin.Form{
			{Signature: "<- idimensions, ispeakers, iangles[]", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
				return declareLayout(c, builtin.Setup(c).Args[2].Object.Array.Numbers)
			}},
			{Signature: "<- idimensions, ispeakers, iangles...", Effects: builtin.Conducts, Once: func(c *ugens.Init) error {
				return declareLayout(c, c.Floats(2))
			}},
		},
	})
}

const maxSpeakers = 256

// layout is a set of speakers, divided into the pairs or triangles that a sound is panned within
// (Pulkki, "Virtual sound source positioning using vector base amplitude panning", 1997). It never changes.
type layout struct {
	dimensions, speakers int
	bases                []base
}

// base is a pair or a triangle. The gain of speaker i for a direction is its product with inverse[i].
type base struct {
	speakers [3]int
	inverse  [3]vector
}

type layouts [100]atomic.Pointer[layout]

func layoutsOf(c *ugens.Init) *layouts {
	all, _ := builtin.HostOf(c).Shared("speaker layouts", func() (any, error) { return new(layouts), nil })
	return all.(*layouts)
}

func findLayout(c *ugens.Init, number float64) (*layout, error) {
	if all := layoutsOf(c); number >= 0 && number < float64(len(all)) {
		if l := all[int(number)].Load(); l != nil {
			return l, nil
		}
	}
	return nil, fmt.Errorf("there is no speaker layout %g; make it with vbaplsinit", number)
}

func declareLayout(c *ugens.Init, angles []float64) error {
	whole, fraction := math.Modf(c.Float(0))
	switch count := c.Float(1); {
	case whole != 2 && whole != 3:
		return fmt.Errorf("a layout has 2 or 3 dimensions, not %g", whole)
	case !(count >= whole && count <= maxSpeakers):
		return fmt.Errorf("a layout needs from %g to %d speakers, not %g", whole, maxSpeakers, count)
	}
	l := &layout{dimensions: int(whole), speakers: int(c.Float(1))}
	padded := make([]float64, 2*l.speakers) // missing angles are 0
	copy(padded, angles)
	places := make([]vector, l.speakers)
	for i := range places {
		if l.dimensions == 2 {
			places[i] = direction{padded[i], 0}.vector()
		} else {
			places[i] = direction{padded[2*i], padded[2*i+1]}.vector()
		}
	}
	if l.dimensions == 2 {
		l.bases = pairs(places)
	} else {
		l.bases = triangles(places)
	}
	if len(l.bases) == 0 {
		return errors.New("these speakers enclose no direction: in a ring two must be neighbours, and in three dimensions they must not all lie in one plane")
	}
	layoutsOf(c)[min(int(math.Round(fraction*100)), 99)].Store(l)
	return nil
}

func newBase(speakers [3]int, a, b, c vector) base {
	scale := 1 / a.dot(b.cross(c))
	return base{speakers, [3]vector{b.cross(c).times(scale), c.cross(a).times(scale), a.cross(b).times(scale)}}
}

// pairs joins the neighbours of a ring.
func pairs(places []vector) (bases []base) {
	const widest = 175 * math.Pi / 180
	order, azimuths := make([]int, len(places)), make([]float64, len(places))
	for i, p := range places {
		order[i], azimuths[i] = i, math.Atan2(p[1], p[0])
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(azimuths[i], azimuths[j]), j-i) })
	for n, i := range order {
		j := order[(n+1)%len(order)]
		gap := azimuths[j] - azimuths[i]
		if n == len(order)-1 {
			gap += 2 * math.Pi
		}
		if gap > 0.001 && gap <= widest {
			bases = append(bases, newBase([3]int{i, j}, places[i], places[j], vector{0, 0, 1}))
		}
	}
	return bases
}

// triangles covers the speakers with triangles that are not too thin, do not overlap and hold no other speaker.
func triangles(places []vector) (bases []base) {
	n := len(places)
	arcs := make([]float64, n*n)
	for i := range arcs {
		arcs[i] = places[i/n].angle(places[i%n])
	}
	each := func(visit func(i, j, k int)) {
		for i := range n {
			for j := i + 1; j < n; j++ {
				normal := places[i].cross(places[j])
				for k := j + 1; k < n; k++ {
					if math.Abs(normal.dot(places[k])) > 0.01*(arcs[i*n+j]+arcs[i*n+k]+arcs[j*n+k]) {
						visit(i, j, k)
					}
				}
			}
		}
	}
	joined := make([]bool, n*n)
	each(func(i, j, k int) { joined[i*n+j], joined[i*n+k], joined[j*n+k] = true, true, true })
	dropCrossings(joined, arcs, places)
	each(func(i, j, k int) {
		if joined[i*n+j] && joined[i*n+k] && joined[j*n+k] {
			if t := newBase([3]int{i, j, k}, places[i], places[j], places[k]); !t.holdsAnother(places) {
				bases = append(bases, t)
			}
		}
	})
	return bases
}

// dropCrossings keeps the shorter of any two sides that cross, and of equal ones the later.
func dropCrossings(joined []bool, arcs []float64, places []vector) {
	var sides, kept []int
	for side, is := range joined {
		if is {
			sides = append(sides, side)
		}
	}
	slices.SortFunc(sides, func(a, b int) int {
		return cmp.Or(cmp.Compare(math.Round(arcs[a]*1e9), math.Round(arcs[b]*1e9)), b-a)
	})
	n := len(places)
	for _, side := range sides {
		if slices.ContainsFunc(kept, func(other int) bool { return cross(places[side/n], places[side%n], places[other/n], places[other%n]) }) {
			joined[side] = false
		} else {
			kept = append(kept, side)
		}
	}
}

// cross reports whether the arcs ab and cd meet other than at their ends.
func cross(a, b, c, d vector) bool {
	const slack = 1e-9
	ab, cd := a.cross(b), c.cross(d)
	p, q, r, s := ab.dot(d), -ab.dot(c), cd.dot(a), -cd.dot(b)
	return min(p, q, r, s) > slack || max(p, q, r, s) < -slack
}

func (t *base) holdsAnother(places []vector) bool {
	for i, p := range places {
		if !slices.Contains(t.speakers[:], i) && min(t.inverse[0].dot(p), t.inverse[1].dot(p), t.inverse[2].dot(p)) > -0.001 {
			return true
		}
	}
	return false
}
