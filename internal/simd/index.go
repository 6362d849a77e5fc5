package simd

import "math"

// Index turns a signal x into places in a table, (x + Offset) Scale. Outside the table the point
// wraps round, or else stays at the first or the last, while the fraction goes on.
type Index struct {
	Offset, Scale float64
	Wrap          bool
}

// farthest bounds an index that wraps, so that adding rounder makes an integer of it.
const farthest = 1 << 50

// Locate returns the point at or before x in a table of size points, and the fraction past it.
func (ix *Index) Locate(x float64, size int) (point int, fraction float64) {
	place := float64((x + ix.Offset) * ix.Scale)
	whole := math.Floor(place)
	if point = -farthest; whole >= farthest {
		point = farthest
	} else if whole > -farthest {
		point = int(whole)
	}
	return ix.confine(point, size), place - whole
}

func (ix *Index) confine(point, size int) int {
	if ix.Wrap {
		return Modulo(point, size)
	}
	return max(0, min(point, size-1))
}

// LineAt returns the table's value at x, on the line between two points.
func (ix *Index) LineAt(table []float64, x float64) float64 {
	place := float64((x + ix.Offset) * ix.Scale)
	whole := math.Floor(place)
	if point := int(whole) & ix.keep(len(table)-1); uint(point) < uint(len(table)-1) && place < farthest && place > -farthest {
		return Between(table, point, place-whole)
	}
	point, fraction := ix.Locate(x, len(table)-1)
	return Between(table, point, fraction)
}

// Read sets dst[i] = amp[i] times the table's value at x[i].
func (ix *Index) Read(dst, table, x, amp []float64, interpolate bool) {
	i, n, size := 0, len(dst), len(table[2:])+1
	x = x[:n]
	if vector(n) && (!ix.Wrap || size&(size-1) == 0) {
		a, mask := masked(amp, n)
		low, high, keep := 0.0, float64(size-1), 1<<31-1
		if ix.Wrap {
			low, high, keep = -farthest, farthest, size-1
		}
		if i = n &^ 3; interpolate {
			readLineAVX2(&dst[0], &table[0], a, mask, i, &x[0], ix.Offset, ix.Scale, low, high, keep)
		} else {
			readPointAVX2(&dst[0], &table[0], a, mask, i, &x[0], ix.Offset, ix.Scale, low, high, keep)
		}
	}
	if i == n {
		return
	}
	dst, x = dst[i:], x[i:]
	if interpolate {
		ix.readLines(dst, table, x)
	} else {
		ix.readPoints(dst, table, x)
	}
	if len(amp) > 1 {
		Mul(dst, dst, amp[i:])
	} else if amp[0] != 1 {
		MulConst(dst, dst, amp[0])
	}
}

// keep returns a mask that wraps a point where a mask can, and otherwise leaves it alone.
func (ix *Index) keep(size int) int {
	if ix.Wrap && size&(size-1) == 0 {
		return size - 1
	}
	return -1
}

// quickFloor is the floor of x, for |x| < farthest.
func quickFloor(x float64) int {
	n := int(x)
	if float64(n) > x {
		n--
	}
	return n
}

func (ix *Index) readLines(dst, table, x []float64) {
	offset, scale, keep := ix.Offset, ix.Scale, ix.keep(len(table)-1)
	for i, v := range x[:len(dst)] {
		place := float64((v + offset) * scale)
		whole := quickFloor(place)
		point, fraction := whole&keep, place-float64(whole)
		if uint(point) >= uint(len(table)-1) || !(place < farthest && place > -farthest) {
			point, fraction = ix.Locate(v, len(table)-1)
		}
		dst[i] = Between(table, point, fraction)
	}
}

func (ix *Index) readPoints(dst, table, x []float64) {
	offset, scale, keep := ix.Offset, ix.Scale, ix.keep(len(table)-1)
	for i, v := range x[:len(dst)] {
		place := float64((v + offset) * scale)
		point := quickFloor(place) & keep
		if uint(point) >= uint(len(table)-1) || !(place < farthest && place > -farthest) {
			point, _ = ix.Locate(v, len(table)-1)
		}
		dst[i] = table[point]
	}
}

// ReadCubic sets dst[i] to the table's value at x[i], on the cubic through four points. In the
// first and the last interval, which lack a point, it asks edge.
func (ix *Index) ReadCubic(dst, table, x []float64, edge func(table []float64, point int, fraction float64) float64) {
	size := len(table[2:]) + 1
	x = x[:len(dst)]
	for i := 0; i < len(dst); {
		end := len(dst)
		if useAVX2 && end-i >= 4 {
			i += readCubicAVX2(&dst[i], &table[0], &x[i], end-i, ix.Offset, ix.Scale, float64(size-1)/2, uint64(uint32(ix.keep(size))))
			end = min(end, i+4)
		}
		for ; i < end; i++ {
			place := float64((x[i] + ix.Offset) * ix.Scale)
			point := int(place)
			fraction := place - float64(point)
			if !(place >= 1 && place < float64(size)) {
				point, fraction = ix.Locate(x[i], size)
			}
			if point == 0 || point == size-1 {
				dst[i] = edge(table, point, fraction)
			} else {
				p := (*[4]float64)(table[point-1:])
				dst[i] = Cubic(p[0], p[1], p[2], p[3], fraction)
			}
		}
	}
}
