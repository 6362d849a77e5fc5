package simd

// Mix sets dst[i] to the sum of weights[k] rows[k][i], added in order from 0. dst is none of the rows.
func Mix(dst []float64, rows [][]float64, weights []float64) {
	n, i := len(dst), 0
	weights = weights[:len(rows)]
	for _, row := range rows {
		_ = row[:n]
	}
	if useAVX2 && n >= 4 && len(rows) > 0 {
		i = n &^ 3
		mixAVX2(&dst[0], &rows[0], &weights[0], i, len(rows))
	}
	for ; i+6 <= n; i += 6 {
		var s0, s1, s2, s3, s4, s5 float64
		for k, w := range weights {
			x := (*[6]float64)(rows[k][i : i+6])
			s0, s1, s2 = s0+float64(w*x[0]), s1+float64(w*x[1]), s2+float64(w*x[2])
			s3, s4, s5 = s3+float64(w*x[3]), s4+float64(w*x[4]), s5+float64(w*x[5])
		}
		*(*[6]float64)(dst[i:]) = [6]float64{s0, s1, s2, s3, s4, s5}
	}
	for ; i < n; i++ {
		sum := 0.0
		for k, w := range weights {
			sum += float64(w * rows[k][i : i+1][0])
		}
		dst[i] = sum
	}
}

// Spray adds each sample of x to four channels of a ring, over the four frames round a place between
// them, with the weights of cubic interpolation. Sample i has the gains gains + i rises, and goes to
// place + i stride frames after the frame at cursor: from 1 up to 2 less than the ring has.
func Spray(ring [][4]float64, x []float64, gains, rises *[4]float64, cursor int, place, stride float64) {
	last := place + float64(float64(len(x)-1)*stride)
	if lo, hi := cursor+int(min(place, last))-1, cursor+int(max(place, last))+3; useAVX2 && len(x) > 0 && min(place, last) >= 1 {
		if lo >= len(ring) {
			lo, hi, cursor = lo-len(ring), hi-len(ring), cursor-len(ring)
		}
		if lo >= 0 && lo < hi && hi <= len(ring) {
			sprayAVX2(&ring[0][0], &x[0], &gains[0], &rises[0], len(x), cursor, place, stride)
			return
		}
	}
	for i, sample := range x {
		n := float64(i)
		here := place + float64(n*stride)
		whole := int(here)
		f := here - float64(whole)
		v0, v1 := (gains[0]+float64(n*rises[0]))*sample, (gains[1]+float64(n*rises[1]))*sample
		v2, v3 := (gains[2]+float64(n*rises[2]))*sample, (gains[3]+float64(n*rises[3]))*sample
		at := cursor + max(whole, 1) - 1
		for _, w := range [...]float64{f * (f - 1) * ((f - 2) * (-1.0 / 6)), (f + 1) * (f - 1) * ((f - 2) * 0.5), (f + 1) * f * ((f - 2) * -0.5), (f + 1) * f * ((f - 1) * (1.0 / 6))} {
			for at < 0 {
				at += len(ring)
			}
			for at >= len(ring) {
				at -= len(ring)
			}
			y := &ring[at]
			y[0], y[1], y[2], y[3] = y[0]+float64(w*v0), y[1]+float64(w*v1), y[2]+float64(w*v2), y[3]+float64(w*v3)
			at++
		}
	}
}

// Warp reads a ring at modulated delays, with cubic interpolation: dst[i] is the value a delay before
// index start + i stride. The delay is depth[i] wave[i], less depth[i] if that is negative, and held
// from 0 to longest. No point that is read lies a whole ring below index 0, or beyond two.
func Warp(dst, ring, wave, depth []float64, longest float64, start, stride int) {
	wave, depth = wave[:len(dst)], depth[:len(dst)]
	for i := 0; i < len(dst); {
		end := len(dst)
		if lanes := lanesFor(end - i); lanes > 1 && len(ring) < 1<<30 && longest+2 <= float64(start+len(ring)) {
			kernel := warpAVX2
			if lanes == 8 {
				kernel = warpAVX512
			}
			i += kernel(&dst[i], &ring[0], &wave[i], &depth[i], end-i, longest, float64(start+i*stride), float64(stride), float64(len(ring)))
			end = min(end, i+lanes)
		}
		for ; i < end; i++ {
			delay := float64(depth[i] * wave[i])
			if depth[i] < 0 {
				delay -= depth[i]
			}
			if !(delay > 0) {
				delay = 0
			} else if delay > longest {
				delay = longest
			}
			whole := int(delay)
			oldest := start + i*stride - whole - 2
			if oldest < 0 {
				oldest += len(ring)
			}
			var y *[4]float64
			if n := len(ring); oldest+4 <= n {
				y = (*[4]float64)(ring[oldest:])
			} else {
				y = &[4]float64{ring[oldest%n], ring[(oldest+1)%n], ring[(oldest+2)%n], ring[(oldest+3)%n]}
			}
			dst[i] = Cubic(y[3], y[2], y[1], y[0], delay-float64(whole))
		}
	}
}

// AddWeighed adds a x[i] + b y[i] to dst[i], with weights that are read between the rows of a table.
// A row has a, its rise to the next row, b and its rise. points[i] is the index at which a row starts.
func AddWeighed(dst, x, y []float64, table *[WeighedSize]float64, points []int32, fractions []float64) {
	n, i := len(dst), 0
	x, y, points, fractions = x[:n], y[:n], points[:n], fractions[:n]
	switch lanesFor(n) {
	case 8:
		i = n &^ 7
		addWeighedAVX512(&dst[0], &x[0], &y[0], &table[0], &points[0], &fractions[0], i)
	case 4:
		i = n &^ 3
		addWeighedAVX2(&dst[0], &x[0], &y[0], &table[0], &points[0], &fractions[0], i)
	}
	for ; i < n; i++ {
		row, f := (*[4]float64)(table[points[i]&(WeighedSize-4):]), fractions[i]
		dst[i] += float64((row[0]+float64(row[1]*f))*x[i]) + float64((row[2]+float64(row[3]*f))*y[i])
	}
}

// WeighedSize is the size of the table of AddWeighed, in which its points wrap round.
const WeighedSize = 4096
