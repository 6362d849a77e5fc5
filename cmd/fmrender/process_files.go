package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/sync/errgroup"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/command/process"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// processAll runs every input, several at once. One that fails does not stop the others.
func (p *processCommand) processAll(cmd *cobra.Command, instrument *process.Instrument, inputs []string) error {
	out := newConsole(cmd)
	out.quiet = p.quiet
	s, said := instrument.Settings(&p.flags)
	if err := out.warnOrFail(said); err != nil {
		return err
	}
	if s.OutputPos.File != nil { // the piece's own -o is for rendering it by itself
		s.Output, s.OutputPos = "", source.Pos{}
	}
	if s.Output == "-" && isTerminal(out.stdout) {
		return usagef("-o - would write sound to the terminal; send it to a file or a pipe")
	}
	outputs, err := p.outputPaths(instrument.Name, inputs, s)
	if err != nil {
		return err
	}
	if p.folder != "" && !s.NoSound {
		if err := os.MkdirAll(p.folder, 0o777); err != nil {
			return fmt.Errorf("cannot make the folder for the outputs: %w", err)
		}
	}

	threads := cmp.Or(s.Engine.Threads, runtime.GOMAXPROCS(0))
	atOnce, hooks := min(threads, len(inputs)), out.hooks()
	if s.Engine.Threads = threads / atOnce; len(inputs) > 1 {
		hooks.Progress = nil
	}
	var given safefile.Set
	given.Add(inputs...)
	hooks.MayReplace = func(path string) error { return spareInputs(&given, path) }
	var group errgroup.Group
	var telling sync.Mutex
	group.SetLimit(atOnce)
	for i, input := range inputs {
		group.Go(func() error {
			s := s
			s.Output = outputs[i]
			report, err := processOne(cmd.Context(), instrument, input, s, hooks)
			telling.Lock()
			defer telling.Unlock()
			if out.finish(); err == nil {
				out.reportWork(report, "processed")
				return out.plotOutputs(cmd.Context(), s.Plot, report, input)
			}
			if cmd.Context().Err() == nil {
				if out.fail(err); len(inputs) > 1 {
					out.say("%s was not processed", input)
				}
			}
			return errReported
		})
	}
	return group.Wait()
}

func processOne(ctx context.Context, instrument *process.Instrument, input string, s settings.Settings, h job.Hooks) (*job.Report, error) {
	sound, err := process.Inspect(input)
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return nil, err
	}
	return instrument.Run(ctx, sound, s, h)
}

// outputPaths names an output for each input, and makes sure that none replaces an input or another output.
func (p *processCommand) outputPaths(instrument string, inputs []string, s settings.Settings) ([]string, error) {
	folder := p.folder
	if info, err := os.Stat(s.Output); err == nil && info.IsDir() && folder == "" {
		folder, s.Output = s.Output, ""
	}
	switch {
	case len(inputs) == 0:
		return nil, usagef("name a sound file for %s to process", instrument)
	case s.Output != "" && folder != "":
		return nil, usagef("give either -o or --out-dir")
	case s.Output != "" && len(inputs) > 1:
		return nil, usagef("-o names one file, but there are %d inputs; use --out-dir", len(inputs))
	case s.Plot != filepath.Ext(s.Plot) && len(inputs) > 1:
		return nil, usagef("--plot names one picture, but there are %d inputs; without a name it draws one beside each output", len(inputs))
	case s.Output != "" || s.NoSound:
		return append([]string{s.Output}, make([]string, len(inputs)-1)...), nil
	}
	var given safefile.Set
	given.Add(inputs...)
	outputs, madeFrom := make([]string, len(inputs)), map[string]string{}
	for i, input := range inputs {
		name := strings.TrimSuffix(filepath.Base(input), filepath.Ext(input))
		if folder == "" {
			name += "-" + instrument
		}
		outputs[i] = filepath.Join(folder, name+s.Container.Extension())
		key := strings.ToLower(outputs[i]) // some file systems ignore case
		if other, taken := madeFrom[key]; taken {
			return nil, usagef("%s and %s would both become %s; process them one at a time, with -o", other, input, outputs[i])
		}
		madeFrom[key] = input
		if err := spareInputs(&given, outputs[i]); err != nil {
			return nil, usageError{err}
		}
	}
	return outputs, nil
}

func spareInputs(inputs *safefile.Set, output string) error {
	if inputs.Has(output) {
		return fmt.Errorf("the output %s is also an input; choose another folder with --out-dir", output)
	}
	return nil
}
