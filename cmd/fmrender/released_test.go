package main

import (
	"os"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// testdata/released was made with the program of commit 064fb2d, and is never updated.

// flagsOf adds each way to write a flag of a command and of those below it: "fmrender batch --shard VALUE".
func flagsOf(cmd *cobra.Command, lines map[string]bool) {
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		value := " VALUE"
		if f.NoOptDefVal != "" {
			value = ""
		}
		lines[cmd.CommandPath()+" --"+f.Name+value] = true
		if f.Shorthand != "" {
			lines[cmd.CommandPath()+" -"+f.Shorthand+value+" is --"+f.Name] = true
		}
	})
	for _, sub := range cmd.Commands() {
		flagsOf(sub, lines)
	}
}

func TestReleasedFlagsRemain(t *testing.T) {
	root, now := newRoot(), map[string]bool{}
	root.InitDefaultCompletionCmd()
	flagsOf(root, now)
	released, err := os.ReadFile("testdata/released/flags.list")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.SplitSeq(strings.TrimSpace(string(released)), "\n") {
		if !now[line] {
			t.Errorf("gone: %s", line)
		}
	}
}

// TestReleasedScripts runs released command lines in a copy of what the released program stored.
func TestReleasedScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/released", Cmds: scriptCommands,
		Setup: func(env *testscript.Env) error { return os.CopyFS(env.WorkDir, os.DirFS("testdata/released/stored")) },
	})
}
