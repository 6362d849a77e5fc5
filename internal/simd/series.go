package simd

// The kernels here sum harmonics in closed form. They replace each x[i], a place within a table
// that holds one cycle, with the sum for the point at or before it.

// nearPole bounds the denominators below which a closed form gives way to its limit.
const nearPole = 0.0002

// Modulo returns i modulo size, from 0 up.
func Modulo(i, size int) int {
	if size&(size-1) == 0 {
		return i & (size - 1)
	}
	return (i%size + size) % size
}

// Pulses gives the mean of cos(2 h x) for h from 1 to n, which is (sin((2n + 1) x) / sin x - 1) / 2n.
func Pulses(x, sine []float64, n int) {
	size, multiple, scale := len(sine[2:])+1, 2*n+1, 0.5/float64(n)
	if vector(len(x)) && size&(size-1) == 0 {
		done := len(x) &^ 3
		pulsesAVX2(&x[0], &sine[0], done, uint32(size-1), uint32(multiple), scale)
		x = x[done:]
	}
	for i, place := range x {
		point, y := int(place), 1.0
		if below := sine[point]; below > nearPole || below < -nearPole {
			y = (sine[Modulo(point*multiple, size)]/below - 1) * scale
		}
		x[i] = y
	}
}

// Geometric is the sum of Scale r^j cos((k + j) x) over j < n, where r is Ratio, k Lowest and n Count:
//
//	Scale (cos kx - r cos (k-1)x - r^n cos (k+n)x + r^(n+1) cos (k+n-1)x) / (1 - 2r cos x + r^2)
type Geometric struct {
	Lowest, Count       int
	Ratio, Power, Scale float64 // Power is r^n
}

// Sum evaluates the series. At a pole it gives 1, or -1 after a negative value; last is the value before x[0].
func (g *Geometric) Sum(x, cosine []float64, last float64) {
	size, k, n, r, rn := len(cosine[2:])+1, g.Lowest, g.Count, g.Ratio, g.Power
	rn1, squarePlusOne, twice, mask := rn*r, float64(r*r)+1, 2*r, size-1
	for i := 0; i < len(x); {
		end := len(x)
		if end-i >= 16 && useAVX2 && size&mask == 0 {
			if i += geometricAVX2(&x[i], &cosine[0], end-i, uint32(mask), uint32(k), uint32(k+n), r, rn, rn1, squarePlusOne, twice, g.Scale); i > 0 {
				last = x[i-1]
			}
			end = min(end, i+4)
		}
		for ; i < end; i++ {
			point := int(x[i])
			if below := squarePlusOne - float64(twice*cosine[point]); below > nearPole || below < -nearPole {
				a, c := point*k, point*(k+n)
				b, d := a-point, c-point
				if size&mask == 0 {
					a, b, c, d = a&mask, b&mask, c&mask, d&mask
				} else {
					a, b, c, d = Modulo(a, size), Modulo(b, size), Modulo(c, size), Modulo(d, size)
				}
				last = (cosine[a] - float64(r*cosine[b]) - float64(rn*cosine[c]) + float64(rn1*cosine[d])) / below * g.Scale
			} else if last < 0 {
				last = -1
			} else {
				last = 1
			}
			x[i] = last
		}
	}
}
