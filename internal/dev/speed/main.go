// Command speed times fmrender beside Csound, whole process and in turn, and prints a Markdown table.
// From the root of the project:
//
//	go run ./internal/dev/speed [-runs 3] [-match REGEXP] [-sounds DIR] [-least SECONDS] [PATH...]
//
// The paths are pieces or folders; the default is bench. Where NAME-csound.csd lies beside NAME.csd,
// Csound plays that instead. Csound runs on one thread, its fastest setting. Both write float WAV.
//
// With -profile FILE it renders the pieces in this process instead, and writes a CPU profile.
// Csound runs whatever programs a piece names, so time only pieces that you trust.
package main

import (
	"context"
	_ "embed"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/dev/conformance"
)

//go:embed input.csd
var inputPiece string

// timer is one run of the command.
type timer struct {
	runs           int
	least          float64
	sounds, folder string
}

func main() {
	var s timer
	flag.IntVar(&s.runs, "runs", 3, "report the median of this `number` of runs")
	flag.Float64Var(&s.least, "least", 0, "leave out pieces that Csound renders in fewer `seconds`")
	flag.StringVar(&s.sounds, "sounds", ".", "a further `folder` of sound files, as SSDIR")
	match := flag.String("match", "", "time only the pieces whose paths match this `regexp`")
	profile := flag.String("profile", "", "write a CPU profile of fmrender to this `file`, and time nothing")
	flag.Parse()
	if err := s.run(flag.Args(), *match, *profile); err != nil {
		fmt.Fprintln(os.Stderr, "speed:", err)
		os.Exit(1)
	}
}

const forCsound = "-csound.csd"

func (s *timer) run(paths []string, match, profile string) error {
	if len(paths) == 0 {
		paths = []string{"bench"}
	}
	pieces, err := conformance.FindPieces(paths, match)
	if err != nil {
		return err
	}
	pieces = slices.DeleteFunc(pieces, func(files []string) bool { return strings.HasSuffix(files[0], forCsound) })
	if s.folder, err = os.MkdirTemp("", "fmrender-speed-"); err != nil {
		return err
	}
	defer os.RemoveAll(s.folder)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := s.makeInput(ctx); err != nil {
		return err
	}
	if profile != "" {
		return s.profile(ctx, pieces, profile)
	}
	return s.table(ctx, pieces)
}

func (s *timer) path(name string) string { return filepath.Join(s.folder, name) }
