package simd

// fours returns how many of n values an AVX2 kernel that takes four at a time should do.
func fours(n int) int {
	if vector(n) {
		return n &^ 3
	}
	return 0
}

// AddComb adds the cells of a delay line to dst, and replaces them with x[i] + gain cells[i].
func AddComb(dst, x, cells []float64, gain float64) {
	x, cells = x[:len(dst)], cells[:len(dst)]
	i := fours(len(dst))
	if i > 0 {
		addCombAVX2(&dst[0], &x[0], &cells[0], gain, i)
	}
	for ; i < len(dst); i++ {
		old := cells[i]
		cells[i] = float64(old*gain) + x[i]
		dst[i] += old
	}
}

// LoopAllpass replaces the cells of a delay line with w = x[i] + gain cells[i], and sets dst[i] to
// the old cell less gain w.
func LoopAllpass(dst, x, cells []float64, gain float64) {
	x, cells = x[:len(dst)], cells[:len(dst)]
	i := fours(len(dst))
	if i > 0 {
		loopAllpassAVX2(&dst[0], &x[0], &cells[0], gain, i)
	}
	for ; i < len(dst); i++ {
		old := cells[i]
		w := float64(old*gain) + x[i]
		cells[i], dst[i] = w, old-float64(w*gain)
	}
}

// Weigh sets dst[i] = a x[i] + b y[i].
func Weigh(dst, x, y []float64, a, b float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	i := fours(len(dst))
	if i > 0 {
		weighAVX2(&dst[0], &x[0], &y[0], a, b, i)
	}
	for ; i < len(dst); i++ {
		dst[i] = float64(a*x[i]) + float64(b*y[i])
	}
}

// Cubic returns the value at fraction f of the way from y0 to y1, on the cubic through four evenly
// spaced points (Lagrange interpolation, in Newton's form).
func Cubic(before, y0, y1, after, f float64) float64 {
	d1 := y1 - y0
	curve := d1 - (y0 - before)
	twist := float64((after - y1 - d1 - curve) * ((f + 1) * (1.0 / 6)))
	return y0 + float64(f*(d1+float64((f-1)*(float64(curve*0.5)+twist))))
}

// GlideCubic sets dst[i] to the Cubic of x[i] to x[i+3] at fraction + i step. Those sums must be
// exact, as they are for fixed-point values.
func GlideCubic(dst, x []float64, fraction, step float64) {
	x = x[:len(dst)+3]
	i := fours(len(dst))
	if i > 0 && useAVX512 {
		i &^= 7
		glideCubicAVX512(&dst[0], &x[0], fraction, step, i)
	} else if i > 0 {
		glideCubicAVX2(&dst[0], &x[0], fraction, step, i)
	}
	fraction += float64(i) * step
	for ; i < len(dst); i++ {
		p := (*[4]float64)(x[i : i+4])
		dst[i] = Cubic(p[0], p[1], p[2], p[3], fraction)
		fraction += step
	}
}

// ScanLinear reads x with linear interpolation at the places (phase + i step) / 256. Neither
// phase nor step is negative.
func ScanLinear(dst, x []float64, phase, step int) {
	i := fours(len(dst))
	if i > 0 {
		_ = x[(phase+(i-1)*step)>>8+1]
		scanLinearAVX2(&dst[0], &x[0], phase, step, float64(phase)/256, float64(step)/256, i)
		phase += i * step
	}
	for ; i < len(dst); i++ {
		y0, y1 := x[phase>>8], x[phase>>8+1]
		dst[i] = y0 + float64((y1-y0)*(float64(phase&255)/256))
		phase += step
	}
}

// Sweep reads a ring at moving delays: dst[i] is the value delays[i] scale places before index
// start + i, with linear or cubic interpolation. It stops at a delay that is below shortest, which
// is not negative, or not below longest, or whose points straddle the end of the ring. It returns
// how many values it has read.
func Sweep(dst, ring, delays []float64, cubic bool, scale, shortest, longest float64, start int) int {
	delays = delays[:len(dst)]
	i := fours(len(dst))
	switch size := float64(len(ring)); {
	case i == 0 || size > 1<<30:
		i = 0
	case cubic:
		i = sweepCubicAVX2(&dst[0], &ring[0], &delays[0], scale, shortest, longest, float64(start), size, i)
	default:
		i = sweepLinearAVX2(&dst[0], &ring[0], &delays[0], scale, shortest, longest, float64(start), size, i)
	}
	for ; i < len(dst); i++ {
		delay := float64(delays[i] * scale)
		if !(delay >= shortest && delay < longest) {
			break
		}
		whole := int(delay)
		at := start + i - whole
		if at < 0 {
			at += len(ring)
		}
		if at < 2 || at+1 >= len(ring) {
			break
		}
		if p, f := (*[4]float64)(ring[at-2:at+2]), delay-float64(whole); cubic {
			dst[i] = Cubic(p[3], p[2], p[1], p[0], f)
		} else {
			dst[i] = p[2] + float64((p[1]-p[2])*f)
		}
	}
	return i
}
