package simd

// AddBumps adds a parabola to dst for each offset. It is gain times heights[k] at place - offsets[k],
// and falls to 0 at reach on either side. The offsets rise. dst has room for all, and for 5 more values.
func AddBumps(dst, offsets, heights []float64, place, reach, gain float64) {
	if len(offsets) == 0 {
		return
	}
	width := (int(2*reach) + 4) &^ 3
	_, _ = dst[int(place-offsets[0]-reach)+width], dst[quickFloor(place-offsets[len(offsets)-1]-reach)]
	if heights = heights[:len(offsets)]; useAVX2 {
		addBumpsAVX2(&dst[0], &offsets[0], &heights[0], len(offsets), width, place, reach, gain)
		return
	}
	slope := 1 / reach
	for k, offset := range offsets {
		centre, height := place-offset, gain*heights[k]
		first := int(centre-reach) + 1
		point, near := float64(first), dst[first:][:int(2*reach)+1]
		for i := range near {
			distance := (point - centre) * slope
			if bump := 1 - float64(distance*distance); bump > 0 {
				near[i] += float64(bump * height)
			}
			point++
		}
	}
}
