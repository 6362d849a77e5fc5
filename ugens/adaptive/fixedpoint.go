package adaptive

import (
	"fmt"
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

const (
	minWordBits, maxWordBits = 4, 32
	headroomBits             = 2 // a chain that is modulated deeply swings beyond its input
)

// word is the arithmetic of a fixed-point chain. Signals and coefficients are signed whole numbers
// of the same length. Products are cut toward 0, so that a chain falls silent, and sums saturate.
type word struct {
	fraction uint    // the bits after the sign; 0 for floating point
	step     float64 // the amplitude that a 1 stands for
}

func newWord(bits, fullScale float64) (word, error) {
	if bits == 0 {
		return word{}, nil
	}
	if !(bits >= minWordBits && bits <= maxWordBits) || bits != math.Floor(bits) {
		return word{}, fmt.Errorf("the word length ibits must be 0, or a whole number from %d to %d, not %g", minWordBits, maxWordBits, bits)
	}
	return word{uint(bits) - 1, math.Ldexp(fullScale, headroomBits+1-int(bits))}, nil
}

// run is simd.AllpassChain in words. The signal is scaled once on the way in, and once on the way out.
func (w word) run(x, m []float64, stages *simd.AllpassStages, from, to int) {
	one := int64(1) << w.fraction
	most := one - 1
	for n, sample := range x {
		var v int64
		if sample = math.Round(sample / w.step); !math.IsNaN(sample) {
			v = int64(min(max(sample, float64(-most)), float64(most)))
		}
		coefficient := simd.AllpassCoefficient(m[n]) * float64(one)
		for s := from; s < to; s++ {
			product := int64(coefficient*stages.Gain[s]) * (v - int64(stages.Y1[s]))
			if product < 0 {
				product += most
			}
			stages.X1[s], v = float64(v), min(max(int64(stages.X1[s])+product>>w.fraction, -most), most)
			stages.Y1[s] = float64(v)
		}
		x[n] = float64(v) * w.step
	}
}
