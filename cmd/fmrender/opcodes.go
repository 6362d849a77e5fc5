package main

import (
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/command/reference"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newOpcodesCommand) }

func newOpcodesCommand() *cobra.Command {
	var search bool
	cmd := &cobra.Command{
		Use:   "opcodes [NAME | WORD...]",
		Short: "List, search and explain the opcodes",
		Long:  "List the opcodes by family, explain the one with that name, or find those whose name, family or description holds every word.",
		Example: `  fmrender opcodes
  fmrender opcodes foscili
  fmrender opcodes resonant filter
  fmrender opcodes --search delay`,
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return opcodeNames(reference.Vocabulary()), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, words []string) error {
			text, err := lookUp(reference.Vocabulary(), words, search)
			if err == nil {
				_, err = io.WriteString(cmd.OutOrStdout(), text)
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&search, "search", false, "search even if the word is the name of an opcode")
	return cmd
}

func opcodeNames(opcodes builtin.Registry) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(opcodes)), func(name string) bool { return name[0] == '#' })
}

func lookUp(opcodes builtin.Registry, words []string, search bool) (string, error) {
	query := strings.Join(words, " ")
	if query == "" {
		return reference.Index(opcodes), nil
	}
	if op := opcodes[query]; op != nil && !search {
		return reference.Explain(op), nil
	}
	if found := reference.Search(opcodes, words); found != "" {
		return found, nil
	}
	problem := source.Errorf(source.Pos{}, "no opcode matches %q", query)
	problem.Hint = source.DidYouMean(query, opcodeNames(opcodes))
	return "", problem
}
