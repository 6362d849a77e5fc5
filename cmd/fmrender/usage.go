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
	if refusal, ok := errors.AsType[usageError](err); ok {
		return refusal.Error()
	}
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
		if !cmd.Hidden {
			names = append(names, cmd.Name())
		}
	}
	hint := source.DidYouMean(word, names)
	if _, err := os.Stat(word + ".csd"); err == nil {
		hint = `did you mean "` + word + `.csd"?`
	} else if word == "render" {
		hint = "to render, name just the piece"
	} else if word == "version" {
		hint = `did you mean "--version"?`
	}
	if hint != "" {
		hint = "; " + hint
	}
	return usagef("there is no command or file %q%s", word, hint)
}

// fileArgs accepts a number of arguments, and otherwise says what is wanted.
func fileArgs(least, most int, wanted string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		if len(args) < least || len(args) > most {
			return usagef("name %s", wanted)
		}
		return nil
	}
}

// refuseFlag gives a command a flag that users will try, only to say what to do instead.
func refuseFlag(set *pflag.FlagSet, name, short, remedy string) {
	set.BoolFuncP(name, short, "", func(string) error { return usagef("%s", remedy) })
	set.Lookup(name).Hidden = true
}

// completePieces offers the files that can be a piece.
func completePieces(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"csd", "orc", "sco", "CSD", "ORC", "SCO"}, cobra.ShellCompDirectiveFilterFileExt
}
