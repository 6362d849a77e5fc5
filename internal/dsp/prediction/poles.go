package prediction

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// Pole is a complex number. Go's own type would fuse its products on some processors.
type Pole struct{ Re, Im float64 }

// Polar returns the pole with a radius and an angle in radians.
func Polar(radius, angle float64) Pole {
	return Pole{radius * simd.CosOf(angle), radius * simd.SinOf(angle)}
}

// Power returns the square of the radius.
func (p Pole) Power() float64 { return float64(p.Re*p.Re) + float64(p.Im*p.Im) }

// Scaled returns the pole times a real number.
func (p Pole) Scaled(by float64) Pole { return Pole{float64(p.Re * by), float64(p.Im * by)} }

func (p Pole) plus(q Pole) Pole  { return Pole{p.Re + q.Re, p.Im + q.Im} }
func (p Pole) minus(q Pole) Pole { return Pole{p.Re - q.Re, p.Im - q.Im} }
func (p Pole) inverse() Pole     { return Pole{p.Re, -p.Im}.Scaled(1 / p.Power()) }

func (p Pole) times(q Pole) Pole {
	return Pole{float64(p.Re*q.Re) - float64(p.Im*q.Im), float64(p.Re*q.Im) + float64(p.Im*q.Re)}
}

// FindPoles appends the roots of z^n + a[0] z^(n-1) + ... + a[n-1] to poles[:0], by Aberth's
// iteration, which moves all guesses at once and keeps them apart. Roots at 0 are left out.
func FindPoles(poles []Pole, a []float64) []Pole {
	const (
		rounds    = 60
		tolerance = 1e-16 // of the square of a step; the error after it is of its cube
	)
	for len(a) > 0 && a[len(a)-1] == 0 {
		a = a[:len(a)-1]
	}
	poles = poles[:0]
	for i := range a {
		poles = append(poles, Polar(0.9, (2*math.Pi*float64(i)+1)/float64(len(a))))
	}
	for round, settled := 0, 0; round < rounds && settled < len(poles); round++ {
		for i := settled; i < len(poles); i++ {
			step := aberthStep(poles, i, a)
			if size := step.Power(); size < math.MaxFloat64 {
				poles[i] = poles[i].minus(step)
			}
			if !(step.Power() > tolerance) {
				poles[i], poles[settled] = poles[settled], poles[i]
				settled++
			}
		}
	}
	return poles
}

// aberthStep returns p / (p' - p sum(1 / (z - other))) at the i-th guess z.
func aberthStep(poles []Pole, i int, a []float64) Pole {
	z, value := poles[i], Pole{Re: 1}
	var slope, repulsion Pole
	for j, c := range a {
		slope, value = slope.times(z).plus(value), value.times(z).plus(Pole{Re: c})
		if j != i {
			repulsion = repulsion.plus(z.minus(poles[j]).inverse())
		}
	}
	return value.times(slope.minus(value.times(repulsion)).inverse())
}

// FromPoles sets a to the coefficients of the filter with those poles, which come in conjugate pairs
// and are at most len(a). It reorders them, and needs as much work space.
func FromPoles(a []float64, poles, work []Pole) {
	product := work[:len(poles)]
	clear(product)
	var sum Pole
	for m := range poles {
		// Taking next the pole that best balances those so far keeps the coefficients small on the way.
		for i := m + 1; i < len(poles); i++ {
			if sum.plus(poles[i]).Power() < sum.plus(poles[m]).Power() {
				poles[m], poles[i] = poles[i], poles[m]
			}
		}
		sum = sum.plus(poles[m])
		for i := m; i > 0; i-- {
			product[i] = product[i].minus(product[i-1].times(poles[m]))
		}
		product[0] = product[0].minus(poles[m])
	}
	clear(a)
	for i, c := range product {
		a[i] = c.Re
	}
}
