package main

import (
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/plan"
	"github.com/fmrender/fmrender/internal/settings"
)

func init() { register(newGraphCommand) }

type graphCommand struct {
	flags       settings.Flags
	instruments []string
}

func newGraphCommand() *cobra.Command {
	var c graphCommand
	cmd := &cobra.Command{
		Use:   "graph PIECE.csd | PIECE.orc PIECE.sco",
		Short: "Write the graph of each instrument as DOT, and mark what is slow",
		Long: `Write the graph of each instrument to standard output, in Graphviz's DOT language.
A red box holds what must step period by period, with the reason; the rest runs many periods at a time.
A shaded operation steps together with other notes, and the title names the statement that causes it.
Bold arrows carry audio, and dashed ones a value from the period before.`,
		Example: `  fmrender graph piece.csd
  fmrender graph piece.csd --instr 1 | dot -Tsvg > piece.svg`,
		Args:              fileArgs(1, 2, "one piece: a .csd file, or an .orc and a .sco file"),
		ValidArgsFunction: completePieces,
		RunE:              c.run,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringSliceVar(&c.instruments, "instr", nil, "only these `instruments`, by number or name")
	c.flags.Bind(cmd.Flags(), settings.Compile|settings.Foreign)
	return cmd
}

func (c *graphCommand) run(cmd *cobra.Command, paths []string) error {
	if err := c.flags.Check(); err != nil {
		return usageError{err}
	}
	out := newConsole(cmd)
	compiled, s, said := compile(&c.flags, paths)
	if out.fail(said); compiled == nil {
		return errReported
	}
	program := compiled.Program
	numbers := slices.Sorted(maps.Keys(program.Instruments))
	if c.instruments != nil {
		numbers = nil
	}
	for _, name := range c.instruments {
		number, err := strconv.Atoi(name)
		if err != nil {
			number = program.Names[name]
		}
		if program.Instruments[number] == nil {
			return usagef("--instr: the orchestra has no instr %s", name)
		}
		numbers = append(numbers, number)
	}
	ties, _ := compiled.Rehearse(cmd.Context(), s)
	byInstrument := map[int][]plan.Tie{}
	for _, tie := range ties {
		byInstrument[tie.Instrument] = append(byInstrument[tie.Instrument], tie)
	}
	for _, number := range numbers {
		if _, err := fmt.Fprint(out.stdout, plan.DOT(program, number, byInstrument[number])); err != nil {
			return err
		}
	}
	return nil
}
