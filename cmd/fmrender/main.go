// Command fmrender renders Csound 6 pieces to sound files.
//
// Each command has a file of its own, and registers itself. A command turns flags into a call, and the
// result into messages; only this package knows of a terminal.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	_ "github.com/fmrender/fmrender/internal/command/hugepages"
	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

// The exit statuses.
const (
	exitDone   = 0
	exitFailed = 1
	exitUsage  = 2
)

var commands []func() *cobra.Command

// register adds a command. Its file calls it from init.
func register(build func() *cobra.Command) { commands = append(commands, build) }

// errReported ends a command with exit status 1 after it has said why.
var errReported = errors.New("failed")

// usageError is a mistake in the arguments.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	paceCollections()
	os.Exit(execute(interruptible(), os.Args[1:]))
}

// interruptible returns a context that a signal cancels. Work that does not heed it in time is cut off.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	for _, s := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if !signal.Ignored(s) { // as under nohup
			signal.Notify(signals, s)
		}
	}
	go func() {
		<-signals
		cancel()
		time.Sleep(time.Second)
		safefile.DiscardAll()
		fmt.Fprintln(os.Stderr, "\n"+interrupted)
		os.Exit(exitFailed)
	}()
	return ctx
}

const interrupted = "interrupted; no unfinished file was kept"

// newRoot returns the tree of commands.
func newRoot() *cobra.Command {
	root := newRenderCommand()
	for _, build := range commands {
		root.AddCommand(build())
	}
	root.Version, root.SilenceErrors, root.SilenceUsage = thisBuild().String(), true, true
	root.SetVersionTemplate("fmrender {{.Version}}\n")
	return root
}

// execute runs the command line and returns the exit status.
func execute(ctx context.Context, args []string) int {
	root := newRoot()
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		err := errors.Join(cmd.ValidateRequiredFlags(), cmd.ValidateFlagGroups())
		started = err == nil
		return err
	}
	root.SetArgs(append([]string{}, settings.Translate(args)...)) // never nil, which stands for os.Args
	cmd := root
	err := func() (err error) {
		defer source.Recover(&err)
		cmd, err = root.ExecuteContextC(ctx)
		return err
	}()
	out := newConsole(cmd)
	switch _, misused := errors.AsType[usageError](err); {
	case err == nil:
		return exitDone
	case misused || !started:
		out.fail(errors.New(explainUsage(cmd, err)))
		out.say("Run '%s --help' for usage.", cmd.CommandPath())
		return exitUsage
	case ctx.Err() != nil:
		out.say(interrupted)
	case !errors.Is(err, errReported):
		out.fail(err)
	}
	return exitFailed
}
