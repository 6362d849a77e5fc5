package gen_test

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/dev/piecetest"
)

// watchful has a memory limit, and is halted once it has been asked a number of times.
type watchful struct {
	host
	limit, used     float64
	patience, asked int
}

func (h *watchful) Halted() bool {
	h.asked++
	return h.asked > h.patience
}

func (h *watchful) Reserve(bytes float64, what string) error {
	if h.used+bytes > h.limit {
		return errors.New(what + " passes the limit")
	}
	h.used += bytes
	return nil
}

func fields(size float64, name string, call ...float64) builtin.Fields {
	return builtin.Fields{P: append([]float64{1, 0, size}, call...), Strings: []string{3: name}}
}

func TestMemoryIsCountedBeforeItIsTaken(t *testing.T) {
	const size, table = 1 << 16, 8 << 16
	for _, f := range []builtin.Fields{
		fields(size, "", 7, 0, 9, 1), fields(size, "", 10, 1, 1), fields(size, "", 15, 1, 1, 1, 0), fields(size, "", 30, 1, 1, 5),
		fields(size, "", 31, 1, 1, 1, 0), fields(size, "", 32, 1, 1, 1, 0), fields(size-2, "", 33, 1, 2, 1),
		fields(size, "padsynth", 1, 220, 9, 1, 1, 1, 1, 1), fields(size, "wave", 1, 1, 0),
	} {
		for _, limit := range []float64{table / 2, table * 1.5, table * 3, table * 40} {
			h := &watchful{limit: limit, patience: 1 << 30}
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := gen.Build(h, f)
			runtime.ReadMemStats(&after)
			if taken := float64(after.TotalAlloc - before.TotalAlloc); taken > limit+table/4 || h.used != 0 {
				t.Errorf("%v took %g bytes under a limit of %g, and left %g counted", f, taken, limit, h.used)
			}
			if err != nil && (!errors.Is(err, gen.ErrTooLarge) || limit == table*40) {
				t.Errorf("%v under a limit of %g: %v", f, limit, err)
			}
		}
	}
}

func TestScoreTablesOverTheLimitStopTheRender(t *testing.T) {
	piecetest.Refused(t, "instr 1\nendin", "f1 0 1024 10 1\nf2 0 1048576 30 1 1 9\ni1 0 .01", "GEN30: the Fourier transform needs .* memory limit",
		func(s *piecetest.Setup) { s.Settings.Engine.Limits.Memory = 1 << 25 })
}

// A routine has to ask at least once for every 2048 points, and must stop asking soon after it hears of the end.
func TestLongRoutinesWatchForTheEnd(t *testing.T) {
	const size = 1 << 17
	many := slices.Repeat([]float64{1}, 12)
	calls := []builtin.Fields{
		fields(size, "tanh", 1, 0, 1), fields(size, "farey", 1, 2000), fields(size, "quadbezier", 1, 0, 5, 1, size, 0),
		fields(size, "padsynth", 1, 220, 900, 1, 1, 1, 1, 1), fields(size, "wave", 1, 1, 0),
	}
	for _, call := range [][]float64{
		{3, 0, 1, 1}, {5, 1, size, 2}, {6, 0, size, 1}, {7, 0, size, 1}, {8, 0, size, 1}, {9, 1, 1, 0}, append([]float64{10}, many...),
		{11, 5}, {12, 3}, {13, 1, 1, 1}, {15, 1, 1, 1, 0}, {16, 0, size, 2, 1}, {18, 1, 1, 0, size - 1}, {19, 1, 1, 0, 0}, {20, 2},
		{21, 6}, {25, 0, 1, size, 2}, {27, 0, 0, size, 1}, {32, -1, 1, 1, 0}, {34, 1, 2, 1}, {41, 1, 1}, {42, 0, 1, 1},
		{51, 1, 1, 1, 0, 1}, {52, 1, 1, 0, 0},
	} {
		calls = append(calls, fields(size, "", call...))
	}
	for _, f := range calls {
		patient, hasty := &watchful{limit: 1e9, patience: 1 << 30}, &watchful{limit: 1e9, patience: 5}
		if _, err := gen.Build(patient, f); err != nil || patient.asked < size/2048 {
			t.Errorf("%v asked %d times: %v", f, patient.asked, err)
		}
		if _, err := gen.Build(hasty, f); !errors.Is(err, context.Canceled) || hasty.asked > 32 {
			t.Errorf("%v asked %d times, though halted: %v", f, hasty.asked, err)
		}
	}
}

func TestALongTransformIsLeftBehind(t *testing.T) {
	h := &watchful{limit: 1e9, patience: 1}
	if _, err := gen.Build(h, fields(1<<19, "", 30, 1, 1, 5)); !errors.Is(err, context.Canceled) || h.asked != 2 || h.used != 0 {
		t.Errorf("asked %d times, left %g bytes counted: %v", h.asked, h.used, err)
	}
}
