package simd

// DampedCombs is the state of eight feedback loops with a low-pass filter in each.
type DampedCombs struct {
	Cells     [8][]float64 // the samples that leave each line next; those that enter take their places
	Low, Gain [8]float64
}

// Add adds what leaves the lines to dst, a pair at a time. With y leaving a line,
// low = pass y + pole low, and x + gain low enters it.
func (c *DampedCombs) Add(dst, x []float64, pass, pole float64) {
	x = x[:len(dst)]
	done := fours(len(dst))
	if done > 0 {
		var cells [8]*float64
		for k := range cells {
			cells[k] = &c.Cells[k][:done][0]
		}
		dampedCombsAVX2(&dst[0], &x[0], &cells[0], &c.Low[0], &c.Gain[0], done, pass, pole)
	}
	for k := 0; k < len(c.Cells); k += 2 {
		p, q, lowP, lowQ := c.Cells[k][:len(dst)], c.Cells[k+1][:len(dst)], c.Low[k], c.Low[k+1]
		for i := done; i < len(dst); i++ {
			dst[i] += p[i] + q[i]
			lowP, lowQ = float64(pass*p[i])+float64(pole*lowP), float64(pass*q[i])+float64(pole*lowQ)
			p[i], q[i] = x[i]+float64(c.Gain[k]*lowP), x[i]+float64(c.Gain[k+1]*lowQ)
		}
		c.Low[k], c.Low[k+1] = lowP, lowQ
	}
}

// Diffuse is w[n] = x[n] + g w[n-L], y[n] = w[n-L] - x[n]: nearly an allpass loop. dst may be x.
func Diffuse(dst, x, cells []float64, gain float64) {
	dst, x = dst[:len(cells)], x[:len(cells)]
	i := fours(len(cells))
	if i > 0 {
		diffuseAVX2(&dst[0], &x[0], &cells[0], i, gain)
	}
	for ; i < len(cells); i++ {
		cells[i], dst[i] = x[i]+float64(gain*cells[i]), cells[i]-x[i]
	}
}
