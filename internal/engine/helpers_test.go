package engine_test

import (
	"context"
	"flag"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/simd"
	"github.com/fmrender/fmrender/internal/source"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
	_ "github.com/fmrender/fmrender/ugens/all"
)

func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil { // the command line may still change it
		panic(err)
	}
	os.Exit(m.Run())
}

// failer is the part of testing.T that rapid.T has too.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

type rendering struct {
	channels [][]float64
	printed  string
	warnings source.Diagnostics
	err      error
}

func compile(t failer, orc, sco string) (*ir.Program, *ir.Score) {
	t.Helper()
	program, problems := front.CompileOrchestra(source.Whole("test.orc", orc), source.Env{}, front.OrchestraOptions{Opcodes: builtin.All()})
	if problems.Failed() {
		t.Fatalf("%v", problems)
	}
	events, problems := front.ParseScore(source.Whole("test.sco", sco), source.Env{}, front.ScoreOptions{})
	if problems.Failed() {
		t.Fatalf("%v", problems)
	}
	return program, events
}

func run(program *ir.Program, events *ir.Score, opts engine.Options) rendering {
	r := rendering{channels: make([][]float64, program.Header.Channels)}
	var printed strings.Builder
	opts.Seed, opts.Print, opts.Warn = 1, &printed, func(d *source.Diagnostic) { r.warnings = append(r.warnings, d) }
	_, r.err = engine.Run(context.Background(), program, events, opts, func(channels [][]float64) error {
		for i, x := range channels {
			r.channels[i] = append(r.channels[i], x...)
		}
		return nil
	})
	r.printed = printed.String()
	return r
}

// requireSameInEveryMode renders in lock-step and wide, on 1 and several threads, with and without AVX2.
func requireSameInEveryMode(t failer, orc, sco string, blockTiming bool) rendering {
	t.Helper()
	program, events := compile(t, orc, sco)
	want := run(program, events, engine.Options{Lockstep: true, BlockTiming: blockTiming})
	if want.err != nil {
		t.Fatalf("in lock-step: %v", want.err)
	}
	compare := func(mode string, threads int, eager bool) {
		t.Helper()
		got := run(program, events, engine.Options{Threads: threads, Eager: eager, BlockTiming: blockTiming})
		switch {
		case got.err != nil:
			t.Fatalf("%s: %v", mode, got.err)
		case len(got.channels[0]) != len(want.channels[0]):
			t.Fatalf("%s: %d frames, in lock-step %d", mode, len(got.channels[0]), len(want.channels[0]))
		case got.printed != want.printed:
			t.Fatalf("%s prints\n%s\nand lock-step\n%s", mode, got.printed, want.printed)
		}
		for c, x := range got.channels {
			for i := range x {
				if math.Float64bits(x[i]) != math.Float64bits(want.channels[c][i]) {
					t.Fatalf("%s: frame %d of channel %d is %v, in lock-step %v", mode, i, c+1, x[i], want.channels[c][i])
				}
			}
		}
	}
	compare("wide on one thread", 1, false)
	compare("wide on four threads, with the notes halved", 4, true)
	simd.Plain(func() { compare("wide without AVX2", 2, false) })
	return want
}
