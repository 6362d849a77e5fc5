package scanned_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// Without springs or damping, a mass that is set once follows v -= centring x / mass, x += v from there.
func TestAMassGoesOnFromWhereItIsSet(t *testing.T) {
	const set = "if timeinstk() == 1 then\nscansmap 3, 5, 1, .1, .01, 2\nendif\nkx, kv scanmap 1, 1, 1, 2\nout upsamp(kx)"
	y := piecetest.Play(t, fmt.Sprintf(ring, "scanu", "isprings", 0.0, 0.0, 1)+set, 0.05, piecetest.Ksmps(32))
	x, v := 0.3, 0.05
	for n := 0; n < len(y); n += 32 {
		if math.Abs(y[n]-x) > 1e-12 {
			t.Fatalf("in period %d the mass is at %g, want %g", n/32, y[n], x)
		}
		v -= 0.01 * x / 2
		x += v
	}
}
