// Package batch renders many pieces, each under every combination of some macros' values.
//
// A Plan yields the renders one by one, in an order that depends only on the arguments, so shards agree
// without talking. Each result goes to the manifest as soon as it exists. An entry there holds the checksums
// of all that the render read and wrote, and a later run skips the render while they still hold.
package batch

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// Batch is a plan, and how to carry it out.
type Batch struct {
	Plan
	Flags   *settings.Flags
	Folder  string  // for the outputs and the manifest; with none, the outputs only last for the golden check
	Golden  *Golden // or nil
	Force   bool    // render also what has not changed
	Version string  // of the program

	// Report and Progress are never called at the same time.
	Report   func(Result)
	Progress func(done, total float64) // in renders
}

// Result is the end of one render.
type Result struct {
	Entry
	Unchanged bool               // it was not rendered again
	Said      source.Diagnostics // warnings, and errors if it failed
	Verdict   Verdict
	Details   []string // a text for each file that is not the same as its golden file
}

// Summary counts the results.
type Summary struct {
	Rendered, Unchanged, Failed int
	Over                        int // renders with samples above full scale
	Verdicts                    [Different + 1]int
	Seconds                     float64 // of sound rendered
}

// OK reports whether nothing failed or departs from the golden files.
func (s Summary) OK() bool { return s.Failed+s.Verdicts[Missing]+s.Verdicts[Different] == 0 }

func (s *Summary) count(r Result) {
	switch {
	case r.Said.Failed():
		s.Failed++
		return
	case r.Unchanged:
		s.Unchanged++
	default:
		s.Rendered++
		s.Seconds += r.Seconds
	}
	if s.Verdicts[r.Verdict]++; r.Over > 0 {
		s.Over++
	}
}

// Check refuses a batch that cannot be run.
func (b *Batch) Check() error {
	switch s, _ := b.Flags.Resolve(source.Span{}); {
	case s.Input == "-":
		return errors.New("the renders cannot share standard input; name a file with -i")
	case b.Golden != nil && s.Container == soundfile.Raw:
		return errors.New("raw files cannot be compared; choose another --format for golden files")
	case b.Golden != nil && b.Folder != "" && isSameFolder(b.Folder, b.Golden.Folder):
		return errors.New("the renders would replace their own golden files; give --out-dir and --golden different folders")
	}
	return errors.Join(b.Flags.Check(), b.Plan.Check())
}

func isSameFolder(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return absolute(a) == absolute(b) || errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// runner is a batch under way.
type runner struct {
	claims sync.Map // the name of the render that writes each path
	Batch
	program   string
	threads   int // for each render
	temporary bool
	inputs    inputSums
	named     func() (*safefile.Set, error) // the files that the pieces could read

	mutex    sync.Mutex
	manifest *manifest
	summary  Summary
	done     float64
}

// Run carries out the batch. A render that fails is only counted; the error is that of the context or the manifest.
func (b *Batch) Run(ctx context.Context) (summary Summary, err error) {
	r := &runner{Batch: *b, program: identify(b.Version), temporary: b.Folder == "", inputs: inputSums{sums: map[stamp]func() string{}}}
	r.named = sync.OnceValues(func() (*safefile.Set, error) { return r.findNamed(ctx) })
	if r.temporary {
		r.Folder, err = os.MkdirTemp("", "fmrender-")
		defer os.RemoveAll(r.Folder)
	} else {
		err = makeFolder(r.Folder)
	}
	if err != nil {
		return summary, err
	}
	if r.manifest, err = openManifest(ctx, r.Folder, r.Shard); err != nil {
		return summary, err
	}
	err = r.renderAll(ctx)
	return r.summary, cmp.Or(err, r.manifest.close(), ctx.Err())
}

func (r *runner) renderAll(ctx context.Context) error {
	s, _ := r.Flags.Resolve(source.Span{})
	threads := cmp.Or(s.Engine.Threads, runtime.GOMAXPROCS(0))
	atOnce := min(threads, max(r.Len(), 1))
	r.threads = threads / atOnce
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(atOnce)
	for position, one := range r.renders() {
		if ctx.Err() != nil {
			break
		}
		if !r.Shard.has(position) {
			r.manifest.disown(one.name)
			continue
		}
		group.Go(func() error {
			advance := r.tracker()
			result, listed := r.attempt(ctx, one, advance)
			if result.Said.Failed() && ctx.Err() != nil {
				return nil
			}
			defer advance(1)
			return r.record(result, listed)
		})
	}
	return group.Wait()
}

// tracker returns a function that takes the share of one render that is done.
func (r *runner) tracker() func(share float64) {
	counted := 0.0
	return func(share float64) {
		r.mutex.Lock()
		defer r.mutex.Unlock()
		if share = min(share, 1); share > counted {
			r.done, counted = r.done+share-counted, share
			r.Progress(r.done, float64(r.Len()))
		}
	}
}

func (r *runner) record(result Result, listed bool) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.summary.count(result)
	if r.Report(result); listed {
		return nil
	}
	return r.manifest.add(result.Entry)
}
