package gen

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"
)

// noise is GEN21: values drawn from a distribution.
func noise(r *request) error {
	source := rand.New(rand.NewPCG(r.host.Random().Fork(), 0))
	u, level := source.Float64, r.optional(1, 1)
	cauchy := func(x float64) float64 { return math.Tan(math.Pi*x) / 318.3 }
	draw, ok := map[int]func() float64{
		1:  u,
		2:  func() float64 { return min(u(), u()) },
		3:  func() float64 { return u() + u() - 1 },
		4:  source.ExpFloat64,
		5:  func() float64 { return math.Copysign(source.ExpFloat64(), u()-0.5) },
		6:  func() float64 { return source.NormFloat64() / 3.83 },
		7:  func() float64 { return cauchy(0.998 * (u() - 0.5)) },
		8:  func() float64 { return cauchy(0.499 * u()) },
		9:  distuv.Beta{Alpha: r.optional(2, 1), Beta: r.optional(3, 1), Src: source}.Rand,
		10: distuv.Weibull{K: r.optional(2, 1), Lambda: 1, Src: source}.Rand,
		11: func() float64 { return distuv.Poisson{Lambda: level, Src: source}.Rand() / level },
	}[whole(r.args[0])]
	if !ok {
		return fmt.Errorf("there is no distribution %g; they are 1 to 11", r.args[0])
	}
	for i := range r.data {
		r.data[i] = level * draw()
	}
	return nil
}
