package main

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/audio/plot"
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newPlotCommand) }

type plotCommand struct {
	options plot.Options
	output  string
	quiet   bool
}

func newPlotCommand() *cobra.Command {
	var p plotCommand
	cmd := &cobra.Command{
		Use:   "plot IN...",
		Short: "Draw the waveform and the spectrogram of sound files",
		Long: `Draw the waveform and the spectrogram of sound files, side by side and on the same scales.
The picture is by default IN.png in the working folder. Levels are in dB, where a full-scale sine has 0.`,
		Example: `  fmrender plot flute.wav
  fmrender plot before.wav after.wav -o both.svg --max-freq 8000
  fmrender plot bell.wav --spectrum --at 0.5
  fmrender plot song.flac --pitch --from 1:10 --to 1:25`,
		RunE: p.run,
	}
	timeInto := func(store func(seconds float64)) func(string) error {
		return func(text string) error {
			seconds, err := settings.ParseTime(text)
			store(seconds)
			return err
		}
	}
	set, o := cmd.Flags(), &p.options
	set.SortFlags = false
	set.StringVarP(&p.output, "output", "o", "", "write to `FILE` (.png or .svg)")
	set.BoolVar(&o.Spectrum, "spectrum", false, "draw a spectrum instead: the mean, or that around --at")
	set.Func("at", "draw the spectrum around `TIME`, in seconds or as 1:23.5", timeInto(func(t float64) { o.At = &t }))
	set.BoolVar(&o.Pitch, "pitch", false, "add the pitch of one voice or instrument")
	set.Func("from", "start at `TIME`", timeInto(func(t float64) { o.From = t }))
	set.Func("to", "end at `TIME`", timeInto(func(t float64) { o.To = t }))
	set.Float64Var(&o.MaxHz, "max-freq", 0, "end the frequency axis at `HZ` (default: where the sound ends)")
	set.BoolVar(&o.Log, "log", false, "give each octave the same room")
	set.IntVar(&o.Window, "window", 0, "analyse `N` frames at once: more for close partials, fewer for quick events")
	set.IntVar(&o.Width, "width", 0, "give each sound so many `PIXELS`")
	set.BoolVarP(&p.quiet, "quiet", "q", false, "show only warnings and errors")
	return cmd
}

func (p *plotCommand) run(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 {
		return usagef("name a sound file to draw")
	}
	for _, path := range paths {
		switch extension := strings.ToLower(filepath.Ext(path)); {
		case slices.Contains([]string{".csd", ".orc", ".sco"}, extension):
			return usagef("%s is a piece; to render and draw it, run  fmrender %[1]s --plot", path)
		case plot.CheckName(path) == nil:
			return usagef("%s is a picture; to write it, put -o before it", path)
		}
	}
	if p.output == "" {
		p.output = withExtension(filepath.Base(paths[0]), ".png")
	}
	if cmd.Flags().Changed("to") && p.options.To == 0 {
		return usagef("--to must be above 0")
	}
	if err := errors.Join(plot.CheckName(p.output), p.options.Check()); err != nil {
		return usageError{err}
	}
	out := newConsole(cmd)
	out.quiet = p.quiet
	return out.plot(cmd.Context(), p.output, paths, p.options)
}

func withExtension(path, extension string) string {
	return strings.TrimSuffix(path, filepath.Ext(path)) + extension
}

func (c *console) plot(ctx context.Context, picture string, paths []string, o plot.Options) error {
	if file, err := soundfile.Open(picture); err == nil {
		file.Close()
		return fmt.Errorf("the picture %s would replace a sound file; choose another name", picture)
	}
	sounds := make([]plot.Sound, len(paths))
	for i, path := range paths {
		sounds[i].Path = path
	}
	o.Warn = func(line string) { c.diagnostic(&source.Diagnostic{Warning: true, Message: line}) }
	err := plot.Write(ctx, picture, sounds, o)
	if err == nil {
		c.remark("%s: a picture of %s", picture, strings.Join(paths, ", "))
	}
	return err
}

// plotOutputs serves --plot: it draws what a job has made, after any sounds to compare it with.
func (c *console) plotOutputs(ctx context.Context, picture string, r *job.Report, before ...string) error {
	switch {
	case picture == "":
		return nil
	case len(r.Outputs) == 0 || r.Outputs[0] == "-":
		return errors.New("--plot draws the sound file, but <CsOptions> asked for none; name one with -o")
	case picture == filepath.Ext(picture):
		picture = withExtension(r.Outputs[0], picture)
	}
	return c.plot(ctx, picture, append(before, r.Outputs...), plot.Options{})
}
