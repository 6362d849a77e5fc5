package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/audio/sounddiff"
	"github.com/fmrender/fmrender/internal/command/batch"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newBatchCommand) }

type batchCommand struct {
	batch.Batch
	golden batch.Golden
	quiet  bool
}

func newBatchCommand() *cobra.Command {
	b := &batchCommand{Batch: batch.Batch{Flags: new(settings.Flags)}}
	cmd := &cobra.Command{
		Use:   "batch PATH... --out-dir FOLDER",
		Short: "Render many pieces, sweep their macros, or check them against golden files",
		Long: `Render pieces and folders of pieces, several at once. One that fails stops no other.

FOLDER/manifest.jsonl gets a line for each render, with its parameters, length, peaks and checksum.
A second run renders only what has changed, and so goes on where an interrupted one stopped.
The exit status is 1 if a render fails or departs from its golden file.`,
		Example: `  fmrender batch pieces --out-dir sounds
  fmrender batch bell.csd --out-dir bells --sweep NOTE=48,60,72 --sweep INDEX=0:5:0.5
  fmrender batch pieces --out-dir sounds --shard 2/8
  fmrender batch pieces --golden golden --update     # store how they sound now
  fmrender batch pieces --golden golden              # has anything changed?`,
		ValidArgsFunction: completePieces,
		RunE:              b.run,
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&b.Folder, "out-dir", "", "write the sounds and the manifest into `FOLDER`")
	set.Func("sweep", "render with each value of a macro, as `NAME=1,2,3` or NAME=FIRST:LAST:STEP; repeat it for every combination", func(text string) error {
		sweep, err := batch.ParseSweep(text)
		b.Sweeps = append(b.Sweeps, sweep)
		return err
	})
	set.Func("shard", "do only part `I/N` of the work, with I from 1 to N", func(text string) (err error) {
		b.Shard, err = batch.ParseShard(text)
		return err
	})
	set.BoolVar(&b.Force, "force", false, "render also what has not changed")
	set.StringVar(&b.golden.Folder, "golden", "", "compare each render with the file of its name in `FOLDER`")
	set.BoolVar(&b.golden.Update, "update", false, "store the renders that are new or differ as golden files")
	set.Float64Var(&b.golden.Tolerance, "tolerance", sounddiff.DefaultTolerance, "the greatest residual against a golden file, in `DB`")
	set.BoolVarP(&b.quiet, "quiet", "q", false, "show only warnings, errors and differences")
	b.Flags.Bind(set, settings.All&^settings.Destination)
	refuseFlag(set, "output", "o", "a batch writes many files; name their folder with --out-dir")
	refuseFlag(set, "plot", "", "a batch draws nothing; give its sounds to fmrender plot")
	return cmd
}

func (b *batchCommand) run(cmd *cobra.Command, paths []string) error {
	switch {
	case len(paths) == 0:
		return usagef("name the pieces to render, or their folders")
	case b.golden.Folder != "":
		b.Golden = &b.golden
	case b.golden.Update || cmd.Flags().Changed("tolerance"):
		return usagef("--update and --tolerance go with --golden FOLDER")
	case b.Folder == "":
		return usagef("name a folder for the sounds with --out-dir, or one to compare them with as --golden")
	}
	pieces, unpaired, err := batch.Find(paths)
	if err != nil {
		return err
	}
	b.Pieces = pieces
	if err := errors.Join(checkTolerance(b.golden.Tolerance), b.Check()); err != nil {
		return usageError{err}
	}
	out := &batchConsole{console: newConsole(cmd), shown: map[string]bool{}}
	out.quiet = b.quiet
	for _, path := range unpaired {
		out.remark("note: %s is left out, since it has no other half beside it", path)
	}
	if len(pieces) == 0 {
		return fmt.Errorf("there is no .csd file, and no .orc with a .sco, in %s", strings.Join(paths, ", "))
	}
	b.Version, b.Report, b.Progress = thisBuild().version, out.result, out.progress
	start := time.Now()
	summary, err := b.Run(cmd.Context())
	if out.finish(); err == nil || cmd.Context().Err() != nil {
		out.summary(&b.Batch, summary, time.Since(start))
	}
	if err == nil && !summary.OK() {
		return errReported
	}
	return err
}

// batchConsole shows each message once and only the first warnings, since a sweep repeats them.
type batchConsole struct {
	*console
	shown    map[string]bool
	warnings int
	failed   []string // the first few
}

const (
	rememberedMessages = 1000
	shownWarnings      = 30
	listedFailures     = 10
)

func (c *batchConsole) message(r batch.Result, d source.Diagnostic) {
	if d.Pos.File == nil && !strings.Contains(d.Message, r.Piece) {
		d.Message = r.Name + ": " + d.Message
	}
	if c.shown[d.Error()] {
		return
	}
	if len(c.shown) < rememberedMessages {
		c.shown[d.Error()] = true
	}
	if d.Warning {
		c.warnings++
	}
	if !d.Warning || c.warnings <= shownWarnings {
		c.diagnostic(&d)
	} else if c.warnings == shownWarnings+1 {
		c.say("further warnings go only to the manifest")
	}
}

func (c *batchConsole) result(r batch.Result) {
	for _, d := range r.Said {
		c.message(r, *d)
	}
	switch {
	case r.Said.Failed():
		if c.say("%s failed", r.Name); len(c.failed) < listedFailures {
			c.failed = append(c.failed, r.Name)
		}
	case r.Over > 0 && !r.Unchanged:
		words := fmt.Sprintf("%s above full scale, with a peak of %s dB", counted(r.Over, "sample"), decibels(slices.Max(r.Peaks)))
		c.message(r, source.Diagnostic{Warning: true, Message: words})
	}
	for _, detail := range r.Details {
		if r.Verdict != batch.Updated || !c.quiet {
			c.say("%s: %s", r.Name, strings.ReplaceAll(detail, "\n", "\n  "))
		}
	}
}

func (c *batchConsole) summary(b *batch.Batch, s batch.Summary, elapsed time.Duration) {
	c.remark("%s: %d rendered, %d unchanged, %d failed", counted(b.Len(), "render"), s.Rendered, s.Unchanged, s.Failed)
	if s.Rendered > 0 {
		c.remark("  %s of sound in %s", clock(s.Seconds), clock(elapsed.Seconds()))
	}
	if s.Failed > len(c.failed) {
		c.failed = append(c.failed, "...")
	}
	if s.Failed > 0 {
		c.remark("  failed: %s", strings.Join(c.failed, ", "))
	}
	if s.Over > 0 {
		c.remark("  %d above full scale; lower the level, or use --normalize or -f", s.Over)
	}
	if b.Folder != "" {
		c.remark("  listed in %s", filepath.Join(b.Folder, b.Shard.ManifestName()))
	}
	switch v := s.Verdicts; {
	case b.Golden == nil:
	case b.Golden.Update:
		c.remark("golden files: %d the same, %d stored", v[batch.Same], v[batch.Updated])
	case v[batch.Different]+v[batch.Missing] > 0:
		c.say("golden files: %d the same, %d different, %d missing; if the new sounds are right, add --update", v[batch.Same], v[batch.Different], v[batch.Missing])
	default:
		c.remark("golden files: %d the same", v[batch.Same])
	}
}
