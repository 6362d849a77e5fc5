package piece_test

import (
	"math"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

func TestLimiterGivesCsoundsSamples(t *testing.T) {
	in := []float64{-2, -0.5, 0, 0.01, 0.25, 0.89, 0.91}
	csound := []float64{-0.9, -0.5963874, 0, 0.0131298, 0.3200686, 0.8944388, 0.9}
	got := piecetest.Play(t, "out inch:a(1) * 4", 0.001, piecetest.Input(quartered(in)), func(s *piecetest.Setup) { s.Settings.Limiter = 0.9 })
	for i, want := range csound {
		if math.Abs(got[i]-want) > 1e-6 {
			t.Errorf("%g became %.7f, want %.7f", in[i], got[i], want)
		}
	}
}

func quartered(x []float64) (y []float64) {
	for _, v := range x {
		y = append(y, v/4)
	}
	return y
}
