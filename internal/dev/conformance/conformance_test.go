package conformance

import (
	"maps"
	"os"
	"runtime/debug"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/dev/piecetest"
	"github.com/fmrender/fmrender/internal/engine"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(400) // thousands of short renders leave much garbage and keep little
	os.Exit(m.Run())
}

func TestCases(t *testing.T) {
	_, cases := readTable(t)
	runFamilies(t, cases)
}

func TestExamples(t *testing.T) {
	examples, _ := readTable(t)
	runFamilies(t, examples)
}

func runFamilies(t *testing.T, cases []testCase) {
	families := map[string][]testCase{}
	for _, c := range cases {
		families[c.family] = append(families[c.family], c)
	}
	for _, family := range slices.Sorted(maps.Keys(families)) {
		t.Run(family, func(t *testing.T) {
			for _, c := range families[family] {
				t.Run(c.name, c.run)
			}
		})
	}
}

func (c testCase) run(t *testing.T) {
	t.Parallel()
	compiled, err := c.compile(nil)
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	compiled.renderBothWays(t, engine.Options{Eager: true})
	for _, mode := range c.comparisons() {
		render := compiled.renderBothWays
		if !mode.SharedRandom && !note.MatchString(c.score) {
			render = compiled.render // one note from 0 is cut up alike in both timings
		}
		out := render(t, mode)
		if provesNothing(out) {
			t.Fatal("it neither sounds nor prints, so it proves nothing")
		}
		if !c.isCompared() {
			t.Skip("not compared with Csound: " + c.unlike)
		}
		if err := c.oracle(t)(out, mode); err != nil {
			t.Error(err)
		}
	}
}

func (c compiledCase) render(t *testing.T, mode engine.Options) piecetest.Output {
	out, err := c.play(t.Context(), mode)
	if err != nil {
		t.Fatal(piecetest.Explain(err))
	}
	return out
}

func (c compiledCase) renderBothWays(t *testing.T, mode engine.Options) piecetest.Output {
	wide := c.render(t, mode)
	mode.Lockstep = true
	lockstep := c.render(t, mode)
	if mismatch := piecetest.Mismatch(lockstep, wide); mismatch != "" {
		t.Errorf("wide departs from lock-step (block timing %t, shared random numbers %t): %s", mode.BlockTiming, mode.SharedRandom, mismatch)
	}
	return lockstep
}
