package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/fmrender/fmrender/internal/source"
)

// explainUsage adds to a mistyped flag the one that was probably meant.
func explainUsage(cmd *cobra.Command, err error) string {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok {
		return err.Error()
	}
	var names []string
	cmd.Flags().VisitAll(func(f *pflag.Flag) { names = append(names, "--"+f.Name) })
	if hint := source.DidYouMean("--"+unknown.GetSpecifiedName(), names); hint != "" && unknown.GetSpecifiedShortnames() == "" {
		return err.Error() + "; " + hint
	}
	return err.Error()
}

// checkNotCommand catches a mistyped command, which would otherwise pass for a piece.
func checkNotCommand(root *cobra.Command, word string) error {
	if _, err := os.Stat(word); err == nil || filepath.Ext(word) != "" {
		return nil
	}
	var names []string
	for _, cmd := range root.Commands() {
		names = append(names, cmd.Name())
	}
	hint := source.DidYouMean(word, names)
	if _, err := os.Stat(word + ".csd"); err == nil {
		hint = `did you mean "` + word + `.csd"?`
	} else if word == "render" {
		hint = "to render, name just the piece"
	}
	if hint != "" {
		hint = "; " + hint
	}
	return usagef("there is no command or file %q%s", word, hint)
}

// completePieces offers the files that can be a piece.
func completePieces(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"csd", "orc", "sco", "CSD", "ORC", "SCO"}, cobra.ShellCompDirectiveFilterFileExt
}
