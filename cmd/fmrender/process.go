package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fmrender/fmrender/internal/command/process"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newProcessCommand) }

// processCommand parses its own flags, since the instrument declares most of them.
type processCommand struct {
	flags                   settings.Flags
	folder                  string
	list, show, quiet, help bool
}

func newProcessCommand() *cobra.Command {
	var p processCommand
	cmd := &cobra.Command{
		Use:   "process INSTRUMENT IN...",
		Short: "Run sound files through an instrument",
		Long: `Run sound files through a built-in instrument, or through a .csd file of your own.

The output has the input's rate, channels and length, and is aligned with it. By default it is
IN-INSTRUMENT.wav in the working folder. --list names the instruments, and
'fmrender process INSTRUMENT --help' shows the parameters of one.`,
		Example: `  fmrender process dfm flute.wav -o strings.wav --index 1.5
  fmrender process dfm piano.wav --ratio 1:1.41 --index 0:0,2:0.15
  fmrender process copy *.aiff --out-dir flac --format flac
  fmrender process hfm --show > mine.csd`,
		DisableFlagParsing: true,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return process.Names(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: p.run,
	}
	p.bind(cmd.Flags())
	return cmd
}

func (p *processCommand) bind(set *pflag.FlagSet) {
	set.SortFlags = false
	p.flags.Bind(set, settings.Destination|settings.Format|settings.Threads|settings.Foreign)
	set.StringVar(&p.folder, "out-dir", "", "write each output into `FOLDER`, under its input's name")
	set.BoolVar(&p.list, "list", false, "list the built-in instruments")
	set.BoolVar(&p.show, "show", false, "print the instrument's piece, with the values given, and render nothing")
	set.BoolVarP(&p.quiet, "quiet", "q", false, "show only warnings and errors")
	set.BoolVarP(&p.help, "help", "h", false, "show this help")

	// Of the flags that say how to perform a piece, these make sense for an instrument.
	other := pflag.NewFlagSet("", pflag.ContinueOnError)
	p.flags.Bind(other, settings.Compile|settings.Perform)
	for _, name := range []string{"limit", "seed", "lockstep"} {
		set.AddFlag(other.Lookup(name))
	}
}

// instrumentName finds the first argument, before the instrument's own flags are known.
func instrumentName(args []string) string {
	var scout processCommand
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.ParseErrorsAllowlist.UnknownFlags = true
	set.SetOutput(io.Discard)
	scout.bind(set)
	_ = set.ParseAll(args, func(*pflag.Flag, string) error { return nil }) // the real parse reports faults
	return set.Arg(0)
}

func (p *processCommand) run(cmd *cobra.Command, args []string) error {
	var instrument *process.Instrument
	if name := instrumentName(args); name != "" {
		var err error
		if instrument, err = process.Load(name); errors.Is(err, process.ErrUnknown) {
			return usageError{err}
		} else if err != nil {
			return err
		}
		if err := addParameters(cmd.Flags(), instrument); err != nil {
			return err
		}
	}
	if err := cmd.Flags().Parse(args); err != nil {
		return usagef("%s", explainUsage(cmd, err))
	}
	switch {
	case p.list:
		return listInstruments(cmd.OutOrStdout())
	case p.help && instrument == nil:
		return cmd.Help()
	case instrument == nil:
		return usagef("name an instrument, one of %s, and then a sound file", strings.Join(process.Names(), ", "))
	case p.help:
		return describeInstrument(cmd, instrument)
	}
	if err := errors.Join(p.flags.Check(), instrument.Check()); err != nil {
		return usageError{err}
	}
	inputs := cmd.Flags().Args()[1:]
	if p.show {
		return showInstrument(cmd.OutOrStdout(), instrument, inputs)
	}
	return p.processAll(cmd, instrument, inputs)
}

func addParameters(set *pflag.FlagSet, instrument *process.Instrument) error {
	for _, parameter := range instrument.Parameters {
		if set.Lookup(parameter.Flag) != nil {
			return source.Errorf(parameter.Pos, "process has a flag --%s of its own; give this parameter another name", parameter.Flag)
		}
		if f := set.VarPF(parameter, parameter.Flag, "", parameter.Usage()); parameter.IsSwitch() {
			f.NoOptDefVal = "1"
		}
	}
	return nil
}

func listInstruments(out io.Writer) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	for _, name := range process.Names() {
		instrument, err := process.Load(name)
		if err != nil {
			return err
		}
		fmt.Fprintf(table, "%s\t%s\n", name, instrument.Summary)
	}
	return table.Flush()
}

func describeInstrument(cmd *cobra.Command, instrument *process.Instrument) error {
	table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "%s\n\nUsage:\n  %s %s IN... [-o OUT] [flags]\n\n", instrument.Description, cmd.CommandPath(), cmd.Flags().Arg(0))
	if len(instrument.Parameters) > 0 {
		fmt.Fprintln(table, "Parameters:")
		for _, p := range instrument.Parameters {
			f := cmd.Flags().Lookup(p.Flag)
			if p.IsSwitch() {
				fmt.Fprintf(table, "  --%s\t%s\n", f.Name, f.Usage)
				continue
			}
			fmt.Fprintf(table, "  --%s %s\t%s", f.Name, p.Type(), f.Usage)
			if f.DefValue != "" {
				fmt.Fprintf(table, " (default %s)", source.Sanitise(f.DefValue))
			}
			fmt.Fprintln(table)
		}
		fmt.Fprintln(table, "\nA CURVE is a number, or points SECONDS:VALUE joined by straight lines, as in 0:0,2:1.5.")
	}
	fmt.Fprintf(table, "'%s --help' shows the flags for the output.\n", cmd.CommandPath())
	return table.Flush()
}

// showInstrument prints the piece. Given an input, its header has that input's rate and channels.
func showInstrument(out io.Writer, instrument *process.Instrument, inputs []string) error {
	text := instrument.Text()
	if len(inputs) > 0 {
		sound, err := process.Inspect(inputs[0])
		if err != nil {
			return err
		}
		text = instrument.TextFor(sound)
	}
	_, err := io.WriteString(out, source.Sanitise(text))
	return err
}
