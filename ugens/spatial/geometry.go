package spatial

import (
	"math"

	"github.com/fmrender/fmrender/internal/simd"
)

// direction is in degrees.
type direction struct{ azimuth, elevation float64 }

// vector is a point or a direction in space.
type vector [3]float64

func sinCos(degrees float64) (sin, cos float64) {
	angle := float64(degrees * (math.Pi / 180))
	return simd.SinOf(angle), simd.CosOf(angle)
}

// clamp holds x from lo to hi. NaN gives lo.
func clamp(x, lo, hi float64) float64 {
	if x > lo {
		return min(x, hi)
	}
	return lo
}

// vector returns the unit vector, with azimuth 0 along the first axis and 90 along the second.
func (d direction) vector() vector {
	sin, cos := sinCos(d.azimuth)
	if d.elevation == 0 {
		return vector{cos, sin, 0}
	}
	up, flat := sinCos(d.elevation)
	return vector{cos * flat, sin * flat, up}
}

func (v vector) dot(w vector) float64 {
	return float64(v[0]*w[0]) + float64(v[1]*w[1]) + float64(v[2]*w[2])
}

func (v vector) cross(w vector) vector {
	return vector{float64(v[1]*w[2]) - float64(v[2]*w[1]), float64(v[2]*w[0]) - float64(v[0]*w[2]), float64(v[0]*w[1]) - float64(v[1]*w[0])}
}

func (v vector) times(c float64) vector {
	return vector{float64(v[0] * c), float64(v[1] * c), float64(v[2] * c)}
}

func (v vector) plus(w vector) vector  { return vector{v[0] + w[0], v[1] + w[1], v[2] + w[2]} }
func (v vector) minus(w vector) vector { return vector{v[0] - w[0], v[1] - w[1], v[2] - w[2]} }
func (v vector) length() float64       { return math.Sqrt(v.dot(v)) }

// unit returns v with a length of 1, or v itself if it has no length.
func (v vector) unit() vector {
	if length := v.length(); length > 0 {
		return v.times(1 / length)
	}
	return v
}

// angle returns the angle between two unit vectors, in radians.
func (v vector) angle(w vector) float64 { return math.Acos(clamp(v.dot(w), -1, 1)) }

// bearing returns the direction, clockwise from the front, of a point that lies so far to the right, to the front and up.
func (v vector) bearing() direction {
	return direction{math.Atan2(v[0], v[1]) * 180 / math.Pi, math.Atan2(v[2], vector{v[0], v[1]}.length()) * 180 / math.Pi}
}
