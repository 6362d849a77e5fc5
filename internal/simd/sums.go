package simd

import "math"

// The sums here are taken in eight lanes, so that no addition waits for the one before it. What is
// left over after a multiple of eight terms is added last.

func sumOfLanes(s0, s1, s2, s3, s4, s5, s6, s7 float64) float64 {
	return (s0 + s4 + (s2 + s6)) + (s1 + s5 + (s3 + s7))
}

// Convolved returns the sum of x[i] y[len(x)-1-i].
func Convolved(x, y []float64) (sum float64) {
	n, i := len(x), len(x)&^7
	if y = y[:n]; i > 0 && useAVX2 {
		sum = convolvedAVX2(&x[0], &y[0], i, n)
	} else if i > 0 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for k := 0; k < i; k += 8 {
			a, b := (*[8]float64)(x[k:]), (*[8]float64)(y[n-8-k:])
			s0, s1, s2, s3 = s0+float64(a[0]*b[7]), s1+float64(a[1]*b[6]), s2+float64(a[2]*b[5]), s3+float64(a[3]*b[4])
			s4, s5, s6, s7 = s4+float64(a[4]*b[3]), s5+float64(a[5]*b[2]), s6+float64(a[6]*b[1]), s7+float64(a[7]*b[0])
		}
		sum = sumOfLanes(s0, s1, s2, s3, s4, s5, s6, s7)
	}
	for ; i < n; i++ {
		sum += float64(x[i] * y[n-1-i])
	}
	return sum
}

// Moments returns the sum of x[i], and that of x[i] (i + 1/2).
func Moments(x []float64) (sum, moment float64) {
	i := len(x) &^ 7
	if i > 0 && useAVX2 {
		sum, moment = momentsAVX2(&x[0], i)
	} else if i > 0 {
		var s, m [8]float64
		for lane := 0; lane < 8; lane += 4 {
			var s0, s1, s2, s3, m0, m1, m2, m3 float64
			for k, at := lane, float64(lane)+0.5; k < i; k, at = k+8, at+8 {
				a := (*[4]float64)(x[k:])
				s0, s1, s2, s3 = s0+a[0], s1+a[1], s2+a[2], s3+a[3]
				m0, m1, m2, m3 = m0+float64(a[0]*at), m1+float64(a[1]*(at+1)), m2+float64(a[2]*(at+2)), m3+float64(a[3]*(at+3))
			}
			*(*[4]float64)(s[lane:]), *(*[4]float64)(m[lane:]) = [4]float64{s0, s1, s2, s3}, [4]float64{m0, m1, m2, m3}
		}
		sum, moment = sumOfLanes(s[0], s[1], s[2], s[3], s[4], s[5], s[6], s[7]), sumOfLanes(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7])
	}
	for ; i < len(x); i++ {
		sum, moment = sum+x[i], moment+float64(x[i]*(float64(i)+0.5))
	}
	return sum, moment
}

// Chebyshev sets before[i] = twice[i] x[i] - before[i], and returns the sum of x. With twice = 2 cos a,
// that steps from cos(k a) to cos((k + 1) a), and so for the sine.
func Chebyshev(before, x, twice []float64) (sum float64) {
	before, twice = before[:len(x)], twice[:len(x)]
	i := len(x) &^ 7
	if i > 0 && useAVX2 {
		sum = chebyshevAVX2(&before[0], &x[0], &twice[0], i)
	} else if i > 0 {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64
		for k := 0; k < i; k += 8 {
			a, b, c := (*[8]float64)(x[k:]), (*[8]float64)(before[k:]), (*[8]float64)(twice[k:])
			s0, s1, s2, s3, s4, s5, s6, s7 = s0+a[0], s1+a[1], s2+a[2], s3+a[3], s4+a[4], s5+a[5], s6+a[6], s7+a[7]
			for j := 0; j < 7; j += 2 {
				b[j], b[j+1] = float64(c[j]*a[j])-b[j], float64(c[j+1]*a[j+1])-b[j+1]
			}
		}
		sum = sumOfLanes(s0, s1, s2, s3, s4, s5, s6, s7)
	}
	for ; i < len(x); i++ {
		sum, before[i] = sum+x[i], float64(twice[i]*x[i])-before[i]
	}
	return sum
}

// AddMirrored adds gain times x backwards to x.
func AddMirrored(x []float64, gain float64) {
	i := fours(len(x) / 2)
	if i > 0 {
		addMirroredAVX2(&x[0], i, len(x), gain)
	}
	for j := len(x) - 1 - i; i <= j; i, j = i+1, j-1 {
		x[i], x[j] = x[i]+float64(gain*x[j]), x[j]+float64(gain*x[i])
	}
}

// Greatest returns the greatest number in x, or -Inf if there is none.
func Greatest(x []float64) float64 {
	most, k := math.Inf(-1), 0
	if useAVX2 && len(x) >= 16 {
		var lanes [4]float64
		k = len(x) &^ 15
		greatestAVX2(&lanes[0], &x[0], k)
		most = max(lanes[0], lanes[1], lanes[2], lanes[3])
	}
	for _, v := range x[k:] {
		if v > most {
			most = v
		}
	}
	if most == 0 { // either zero may have won
		return 0
	}
	return most
}
