package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
)

// renderCommand is the root command.
type renderCommand struct {
	flags        settings.Flags
	watch, quiet bool
}

func newRenderCommand() *cobra.Command {
	var r renderCommand
	cmd := &cobra.Command{
		Use:   "fmrender PIECE.csd | PIECE.orc PIECE.sco | SONG.mid",
		Short: "Render a Csound piece to a sound file",
		Long: `Render a Csound piece to a sound file: by default PIECE.wav in the working folder, 24-bit.

Csound's flags mean the same here, on the command line and in <CsOptions>; the command
line wins. Those for displays, message levels, buffers and devices have no effect.
The exit status is 0 when done, 1 on failure and 2 for wrong usage.`,
		Example: `  fmrender piece.csd
  fmrender piece.orc piece.sco -o piece.flac -s --dither
  fmrender song.mid
  fmrender effect.csd -i voice.wav -o out.wav --omacro:DEPTH=3
  fmrender piece.csd --watch --from 1:10 --to 1:25 --solo Bell
  ./compose.py | fmrender piece.orc - --stems
  fmrender piece.csd -o - | play -`,
		Args:              cobra.ArbitraryArgs,
		ValidArgsFunction: completePieces,
		RunE:              r.run,
	}
	set := cmd.Flags()
	set.SortFlags = false
	r.flags.Bind(set, settings.All)
	set.BoolVar(&r.watch, "watch", false, "render again whenever the piece, or a file that it reads, is saved")
	set.BoolVarP(&r.quiet, "quiet", "q", false, "show only warnings, errors and what the piece prints")
	_ = cmd.RegisterFlagCompletionFunc("timing", cobra.FixedCompletions([]string{"exact", "block"}, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func (r *renderCommand) run(cmd *cobra.Command, paths []string) error {
	if len(paths) == 0 {
		if cmd.Flags().NFlag() > 0 {
			return usagef("name a piece to render: a .csd file, or an .orc and a .sco file")
		}
		cmd.SetOut(cmd.ErrOrStderr())
		_ = cmd.Help()
		return usagef("name a piece to render")
	}
	if err := checkNotCommand(cmd, paths[0]); err != nil && paths[0] != piece.Stdin {
		return err
	}
	if err := r.flags.Check(); err != nil {
		return usageError{err}
	}
	if r.watch && slices.Contains(paths, piece.Stdin) {
		return usagef("--watch needs files, so it cannot go with a score from standard input")
	}
	out := newConsole(cmd)
	out.quiet = r.quiet
	render := func(ctx context.Context) (*piece.Files, error) { return r.render(ctx, out, paths) }
	if r.watch {
		return watch(cmd.Context(), out, paths, render)
	}
	_, err := render(cmd.Context())
	return err
}

// render does one render, and returns the record of its files even if it fails.
func (r *renderCommand) render(ctx context.Context, out *console, paths []string) (*piece.Files, error) {
	p, said := piece.OpenPiped(ctx, out.stdin, paths...)
	if err := out.warnOrFail(said); err != nil {
		return p.Files, err
	}
	s, said := r.flags.Resolve(p.Options)
	if err := out.warnOrFail(said); err != nil {
		return p.Files, err
	}
	if s.Input == "-" && slices.Contains(paths, piece.Stdin) {
		return p.Files, usagef("standard input cannot be both the score and the input sound")
	}
	if s.Output == "-" && s.OutputPos.File == nil && isTerminal(out.stdout) {
		return p.Files, usagef("-o - would write sound to the terminal; send it to a file or a pipe")
	}
	report, err := job.Run(ctx, p, s, out.hooks())
	if out.finish(); err == nil {
		out.report(report)
		err = out.plotOutputs(ctx, s.Plot, report)
	}
	return p.Files, err
}
