// Command compare renders every piece in a folder with Csound and with fmrender, and says how alike
// the sounds are. From the root of the project:
//
//	go run ./internal/dev/compare [-match REGEXP] [-sounds DIR] [-timeout 2m] [-need 95] DIR...
//
// A piece is a .csd file, or an .orc file with a .sco file of the same name. Both programs ignore
// <CsOptions>, and fmrender uses block timing. A piece that Csound cannot render, or renders as
// silence, is not counted. "alike" counts only for a piece that uses an opcode that draws random numbers.
//
// Csound runs whatever programs a piece names, so compare only pieces that you trust.
package main

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/fmrender/fmrender/internal/dev/conformance"
	"github.com/fmrender/fmrender/internal/source"
)

func main() {
	var c comparer
	match := flag.String("match", "", "compare only the pieces whose paths match this `regexp`")
	need := flag.Float64("need", 95, "the `percentage` of pieces that must pass for exit status 0")
	flag.StringVar(&c.sounds, "sounds", "", "a further `folder` of sound files, as SSDIR")
	flag.DurationVar(&c.timeout, "timeout", 2*time.Minute, "the longest that each program may take on a piece")
	if flag.Parse(); flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: compare [flags] DIR...")
		flag.PrintDefaults()
		os.Exit(2)
	}
	if err := c.run(flag.Args(), *match, *need); err != nil {
		fmt.Fprintln(os.Stderr, "compare:", err)
		os.Exit(1)
	}
}

func (c *comparer) run(folders []string, match string, need float64) error {
	pieces, err := conformance.FindPieces(folders, match)
	if err != nil {
		return err
	}
	if c.csound, err = conformance.FindCsound(); err != nil {
		return err
	}
	if c.sounds != "" {
		if c.sounds, err = filepath.Abs(c.sounds); err != nil {
			return err
		}
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	var group errgroup.Group
	var mutex sync.Mutex
	counts := map[outcome]int{}
	group.SetLimit(runtime.NumCPU())
	for _, files := range pieces {
		group.Go(func() error {
			result, detail, err := c.compare(ctx, files)
			if err != nil {
				return err
			}
			mutex.Lock()
			defer mutex.Unlock()
			counts[result]++
			fmt.Println(source.Sanitise(fmt.Sprintf("%-12s %s: %s", result, files[0], detail)))
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return summarise(counts, need)
}

func summarise(counts map[outcome]int, need float64) error {
	var parts []string
	counted := -counts[noReference]
	for _, result := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprintf("%d %s", counts[result], result))
		counted += counts[result]
	}
	passed := counted - counts[refused] - counts[different]
	share := 100 * float64(passed) / float64(max(counted, 1))
	fmt.Printf("%d of %d pass (%.1f%%): %s\n", passed, counted, share, strings.Join(parts, ", "))
	if share < need {
		return fmt.Errorf("fewer than %g%% pass", need)
	}
	return nil
}
