package spectral

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestPaceNeverJumpsOrTurnsBack(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		v, room := math.Exp2(rapid.Float64Range(-6, 6).Draw(r, "octaves")), rapid.Float64Range(10, 9000).Draw(r, "room")
		place := rapid.Float64Range(-room, room).Draw(r, "place")
		speed := pace(place+v, v, 0, room, 1000) - pace(place, v, 0, room, 1000)
		if !(speed >= min(v/2, 1)*0.999 && speed <= max(1.5*v, 1)*1.001) || pace(0, v, 0, room, 1000) != 0 || pace(room, v, 0, room, 1000) != room {
			r.Fatalf("it moves at %g in place of %g, or misses the attack or the end of its room", speed, v)
		}
	})
}
