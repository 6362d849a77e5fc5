package simd

import (
	"testing"

	"pgregory.net/rapid"
)

func TestRoomLoopsFollowTheirEquations(t *testing.T) {
	const n = 14
	rapid.Check(t, func(t *rapid.T) {
		x, cells := drawFloats(t, rapid.Float64Range(-1, 1), n, "x"), drawFloats(t, rapid.Float64Range(-1, 1), 9*n, "cells")
		gains := [8]float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8}
		got := requireTwins(t, 10*n, func(dst []float64) {
			copy(dst, cells)
			combs := DampedCombs{Low: gains, Gain: gains}
			for k := range combs.Cells {
				combs.Cells[k] = dst[k*n:][:n]
			}
			combs.Add(dst[9*n:], x, 0.75, 0.25)
			Diffuse(dst[9*n:], dst[9*n:], dst[8*n:][:n], 0.5)
		})
		low := gains
		for i := range n {
			sum := 0.0
			for k, gain := range gains {
				sum, low[k] = sum+cells[k*n+i], 0.75*cells[k*n+i]+0.25*low[k]
				requireNear(t, "what enters a comb", got[k*n+i], x[i]+gain*low[k])
			}
			requireNear(t, "what enters the diffuser", got[8*n+i], sum+0.5*cells[8*n+i])
			requireNear(t, "the result", got[9*n+i], cells[8*n+i]-sum)
		}
	})
}
