package simd

import "math"

// The kernels here serve spectra. Phases are counted in turns, and good to 1e-13 of one.

// The AVX2 kernels read these too. The terms interpolate at Chebyshev nodes.
var (
	// atan t = t + t^3 (c0 + c1 t^2 + ...) for |t| <= tan(pi/8)
	arctanTerms = [8]float64{-0.3333333333326618, 0.19999999949841366, -0.14285708108961764, 0.11110819662708163,
		-0.09084100910061657, 0.07604790893047797, -0.06027265565380114, 0.03295604615970558}
	// cos r = 1 + r^2 (c0 + c1 r^2 + ...) for |r| <= pi/2
	cosineTerms = [8]float64{-0.5, 0.04166666666666634, -0.0013888888888860702, 2.480158729244439e-05,
		-2.755731776708839e-07, 2.0876630852372567e-09, -1.146468940521675e-11, 4.627669993868687e-14}
	// ln((1 + s) / (1 - s)) = 2 s + s^3 (c0 + c1 s^2 + ...) for |s| <= 3 - sqrt(8)
	logTerms = [8]float64{0.6666666666666666, 0.4000000000000088, 0.28571428570803253, 0.22222222391794727,
		0.18181795631498243, 0.15386240172447813, 0.13268760562037502, 0.1308675766694284}
)

// wrap returns a phase from -1/2 to 1/2.
func wrap(turns float64) float64 { return turns - (turns + rounder - rounder) }

// Lengths sets dst[i] to the length of re[i] + i im[i]. dst may be re.
func Lengths(dst, re, im []float64) {
	re, im = re[:len(dst)], im[:len(dst)]
	i, lanes := wholeVectors(len(dst))
	switch lanes {
	case 8:
		lengthsAVX512(&dst[0], &re[0], &im[0], i)
	case 4:
		lengthsAVX2(&dst[0], &re[0], &im[0], i)
	}
	for ; i < len(dst); i++ {
		dst[i] = lengthOf(re[i], im[i])
	}
}

func lengthOf(re, im float64) float64 { return math.Sqrt(float64(re*re) + float64(im*im)) }

// Polar sets the length and the phase of each re[i] + i im[i]. The phase goes from -1/2 to 1/2, and is 0 where there is none.
// length may be re, and turns im.
func Polar(length, turns, re, im []float64) {
	n := len(length)
	turns, re, im = turns[:n], re[:n], im[:n]
	i, lanes := wholeVectors(n)
	switch lanes {
	case 8:
		polarAVX512(&length[0], &turns[0], &re[0], &im[0], i)
	case 4:
		polarAVX2(&length[0], &turns[0], &re[0], &im[0], i)
	}
	for ; i < n; i++ {
		length[i], turns[i] = lengthOf(re[i], im[i]), phaseOf(re[i], im[i])
	}
}

// octants takes a phase within an eighth of a turn to its place, in two mirrorings: by which part is the larger, and by the sign of the real part.
var octants = [4]struct{ diagonal, first, upright, second float64 }{{0, 1, 0, 1}, {0.25, -1, 0, 1}, {0, 1, 0.5, -1}, {0.25, -1, 0.5, -1}}

// phaseOf chooses by masks and a table, since a branch on a phase cannot be predicted.
func phaseOf(re, im float64) float64 {
	const sign = 1 << 63
	r, i := math.Float64bits(re), math.Float64bits(im)
	x, y := r&^sign, i&^sign
	steep := (x - y) >> 63
	exchange := (x ^ y) & -steep
	smallBits, largeBits := y^exchange, x^exchange
	small, large := math.Float64frombits(smallBits), math.Float64frombits(largeBits)
	far := -((math.Float64bits(large*(math.Sqrt2-1)) - smallBits) >> 63)
	t := (small - math.Float64frombits(largeBits&far)) / (large + math.Float64frombits(smallBits&far))
	if math.IsNaN(t) {
		return 0
	}
	z, o := t*t, &octants[steep|r>>63<<1]
	turns := math.Float64frombits(math.Float64bits(0.125)&far) + float64((t+float64(t*z*firstEight(&arctanTerms, z)))*(0.5/math.Pi))
	return math.Float64frombits(math.Float64bits(o.upright+float64(o.second*(o.diagonal+float64(o.first*turns)))) | i&sign)
}

// Rectangular undoes Polar. It also brings turns into the range from -1/2 to 1/2, unless
// im is turns. re may be length.
func Rectangular(re, im, length, turns []float64) {
	n := len(length)
	turns, re, im = turns[:n], re[:n], im[:n]
	i, lanes := wholeVectors(n)
	switch lanes {
	case 8:
		rectangularAVX512(&re[0], &im[0], &length[0], &turns[0], i)
	case 4:
		rectangularAVX2(&re[0], &im[0], &length[0], &turns[0], i)
	}
	for ; i < n; i++ {
		turns[i] = wrap(turns[i])
		halves := turns[i] + turns[i]
		rounded := halves + rounder
		r := float64((halves - (rounded - rounder)) * math.Pi)
		z, signed := r*r, length[i]*signs[math.Float64bits(rounded)&1]
		re[i], im[i] = signed*(1+float64(z*firstEight(&cosineTerms, z))), signed*(r+float64(r*z*firstEight(&sineTerms, z)))
	}
}

// Advances turns the phases in x into scale times their advance since past, and keeps them in past. Bin k
// is taken to have advanced by k step, give or take half a turn, and by just that if its length is below silent.
func Advances(x, past, length []float64, step, scale, silent float64) {
	past, length = past[:len(x)], length[:len(x)]
	k, lanes := wholeVectors(len(x))
	switch lanes {
	case 8:
		advancesAVX512(&x[0], &past[0], &length[0], k, step, scale, silent)
	case 4:
		advancesAVX2(&x[0], &past[0], &length[0], k, step, scale, silent)
	}
	for ; k < len(x); k++ {
		expected, drift := float64(float64(k)*step), 0.0
		if length[k] < silent {
			past[k] = wrap(past[k] + expected)
		} else {
			drift, past[k] = wrap(x[k]-past[k]-expected), x[k]
		}
		x[k] = (expected + drift) * scale
	}
}

// LogAbove sets dst[i] = ln max(x[i], least). least is a positive normal number, which also stands
// in for NaN. Infinity counts as 2^1024.
func LogAbove(dst, x []float64, least float64) {
	const one, rootHalf = 0x3ff << 52, 0x3fe6a09e667f3bcd
	x = x[:len(dst)]
	i, lanes := wholeVectors(len(dst))
	switch lanes {
	case 8:
		logAboveAVX512(&dst[0], &x[0], i, least)
	case 4:
		logAboveAVX2(&dst[0], &x[0], i, least)
	}
	for ; i < len(dst); i++ {
		v := least
		if x[i] > least {
			v = x[i]
		}
		bits := math.Float64bits(v) + (one - rootHalf) // v = m 2^e, with m from sqrt(1/2) to sqrt(2)
		m, e := math.Float64frombits(bits&(1<<52-1)+rootHalf), float64(int(bits>>52)-1023)
		s := (m - 1) / (m + 1)
		z := s * s
		dst[i] = float64(e*math.Ln2) + (s + s + float64(s*z*firstEight(&logTerms, z)))
	}
}

// AddMul adds x[i] y[i] to dst[i].
func AddMul(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	i := fours(len(dst))
	if i > 0 {
		addMulAVX2(&dst[0], &x[0], &y[0], i)
	}
	for ; i < len(dst); i++ {
		dst[i] += float64(x[i] * y[i])
	}
}
