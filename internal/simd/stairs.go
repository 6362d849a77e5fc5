package simd

// Stairs is a stretch of a grain whose level moves in a step at each point of the sound. With count the
// whole points read so far, it lasts while count is below End, at the point Origin + Direction count
// and the level Base + Slope count. Direction is 1 or -1.
type Stairs struct {
	End, Origin, Direction int
	Base, Slope            float64
}

// Add adds the interpolated sound x to dst, from read points on, and speed further for each value. Neither
// is negative. It returns how many values it has added, and how far it has read.
func (s *Stairs) Add(dst, x []float64, read, speed float64) (int, float64) {
	n, end, origin, direction, base, slope := 0, s.End, s.Origin, s.Direction, s.Base, s.Slope
	if count := int(read); useAVX2 && len(dst) >= 4 && count < end {
		_, _ = x[origin+direction*count], x[origin+direction*end]
		n, read = addStairsAVX2(&dst[0], &x[0], len(dst), origin, direction, read, speed, float64(end), base, slope)
	}
	for ; n < len(dst); n++ {
		count := int(read)
		if count >= end {
			break
		}
		i, whole := origin+direction*count, float64(count)
		dst[n] += float64((base + float64(slope*whole)) * (x[i] + float64((read-whole)*(x[i+direction]-x[i]))))
		read += speed
	}
	return n, read
}
