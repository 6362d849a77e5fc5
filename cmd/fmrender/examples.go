package main

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/source"
	"github.com/fmrender/fmrender/scores"
)

func init() { register(newExamplesCommand) }

// example is a piece that comes with fmrender. No two have the same name.
type example struct {
	technique, name string
	text            []byte
}

// summary is the comment on the first line.
func (e example) summary() string {
	first, _, _ := strings.Cut(string(e.text), "\n")
	return strings.Trim(first, "; \r")
}

func newExamplesCommand() *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "examples [NAME | TECHNIQUE]",
		Short: "List the example pieces, or write one out",
		Long: `List the example pieces by technique, or write the one with that name to NAME.csd.
A file that is already there with other contents is never replaced.`,
		Example: `  fmrender examples
  fmrender examples composite-fm
  fmrender examples bell && fmrender bell.csd
  fmrender examples bell -o -`,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			all, err := loadExamples()
			if err != nil || len(args) > 0 {
				all = nil
			}
			return exampleWords(all), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error { return runExamples(cmd, args, output) },
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to this `FILE` or folder, or with - to standard output")
	return cmd
}

func runExamples(cmd *cobra.Command, args []string, output string) error {
	if len(args) > 1 {
		return usagef("name one example at a time")
	}
	all, err := loadExamples()
	if err != nil {
		return err
	}
	listed := all
	if len(args) == 1 {
		word := strings.ToLower(args[0])
		name := strings.TrimSuffix(path.Base(word), ".csd")
		if i := slices.IndexFunc(all, func(e example) bool { return e.name == name }); i >= 0 {
			return writeExample(cmd, all[i], output)
		}
		if listed = slices.DeleteFunc(slices.Clone(all), func(e example) bool { return e.technique != name }); len(listed) == 0 {
			problem := source.Errorf(source.Pos{}, "there is no example %q", args[0])
			if problem.Hint = source.DidYouMean(name, exampleWords(all)); problem.Hint == "" {
				problem.Hint = "'fmrender examples' lists them"
			}
			return problem
		}
	}
	if output != "" {
		return usagef("-o needs the name of one example, such as %s", listed[0].name)
	}
	_, err = io.WriteString(cmd.OutOrStdout(), listExamples(listed))
	return err
}

// loadExamples returns them in order of technique, then of name.
func loadExamples() ([]example, error) {
	paths, err := fs.Glob(scores.Files(), "examples/*/*.csd")
	if err != nil {
		return nil, err
	}
	paths = append(paths, "midi/bank.csd")
	slices.SortStableFunc(paths, func(a, b string) int { return strings.Compare(path.Base(path.Dir(a)), path.Base(path.Dir(b))) })
	all := make([]example, len(paths))
	for i, file := range paths {
		all[i] = example{technique: path.Base(path.Dir(file)), name: strings.TrimSuffix(path.Base(file), ".csd")}
		if all[i].text, err = fs.ReadFile(scores.Files(), file); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// exampleWords lists what the argument can be.
func exampleWords(all []example) (words []string) {
	for _, e := range all {
		words = append(words, e.technique, e.name)
	}
	slices.Sort(words)
	return slices.Compact(words)
}

func listExamples(examples []example) string {
	width := 0
	for _, e := range examples {
		width = max(width, len(e.name))
	}
	var text strings.Builder
	for i, e := range examples {
		if i == 0 || e.technique != examples[i-1].technique {
			fmt.Fprintln(&text, e.technique)
		}
		fmt.Fprintf(&text, "  %-*s  %s\n", width, e.name, e.summary())
	}
	return text.String() + "\n'fmrender examples NAME' writes one to NAME.csd.\n"
}

func writeExample(cmd *cobra.Command, e example, output string) error {
	if output == "-" {
		_, err := cmd.OutOrStdout().Write(e.text)
		return err
	}
	if info, err := os.Stat(output); output == "" || os.IsPathSeparator(output[len(output)-1]) || err == nil && info.IsDir() {
		output = filepath.Join(output, e.name+".csd")
	}
	// An empty file has nothing to lose, and a device or a pipe has no size.
	if info, err := os.Stat(output); err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		if info.Size() == int64(len(e.text)) {
			if present, err := os.ReadFile(output); err == nil && bytes.Equal(present, e.text) {
				newConsole(cmd).say("%s is already there; render it with: fmrender %[1]s", output)
				return nil
			}
		}
		problem := source.Errorf(source.Pos{}, "%s exists and differs from the example, so it was left alone", output)
		problem.Hint = "choose another name with -o, or remove the file"
		return problem
	}
	if err := safefile.WriteFile(output, e.text); err != nil {
		return err
	}
	newConsole(cmd).say("wrote %s; render it with: fmrender %[1]s", output)
	return nil
}
