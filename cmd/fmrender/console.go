package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"
	"sync"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/fmrender/fmrender/internal/command/job"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/source"
)

// console writes every message to standard error, with no control characters but its own.
// It is safe for concurrent use.
type console struct {
	stdin            io.Reader
	stdout           io.Writer
	screen           io.Writer // standard error without the buffer, for the progress bar
	terminal, colour bool
	quiet            bool // leave out progress, remarks and reports

	mutex   sync.Mutex
	stderr  *bufio.Writer
	midLine bool // the piece has printed part of a line
	bar     progressBar
}

func newConsole(cmd *cobra.Command) *console {
	c := &console{stdin: cmd.InOrStdin(), stdout: cmd.OutOrStdout(), screen: cmd.ErrOrStderr(), stderr: bufio.NewWriter(cmd.ErrOrStderr())}
	c.terminal = isTerminal(cmd.ErrOrStderr()) && os.Getenv("TERM") != "dumb"
	c.colour = c.terminal && os.Getenv("NO_COLOR") == ""
	return c
}

func isTerminal(w io.Writer) bool {
	f, ok := w.(*os.File)
	return ok && term.IsTerminal(int(f.Fd()))
}

// hooks connects a job to the console. Call finish when the job has ended.
func (c *console) hooks() job.Hooks {
	return job.Hooks{Stdout: c.stdout, Hooks: piece.Hooks{
		Stream: c.stdin, Print: printed{c}, Warn: c.diagnostic, Progress: c.progress,
		Tell: func(line string) { c.remark("note: %s", line) },
	}}
}

// put writes whole lines that are already safe.
func (c *console) put(lines string) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bar.clear()
	if c.midLine {
		lines, c.midLine = "\n"+lines, false
	}
	fmt.Fprint(c.stderr, lines)
	c.stderr.Flush()
}

// say writes a line.
func (c *console) say(format string, args ...any) {
	c.put(source.Sanitise(fmt.Sprintf(format, args...)) + "\n")
}

// remark writes a line that --quiet leaves out.
func (c *console) remark(format string, args ...any) {
	if !c.quiet {
		c.say(format, args...)
	}
}

func (c *console) diagnostic(d *source.Diagnostic) { c.put(withLimitFlag(d).Render(c.colour)) }

// fail shows an error, with the place of each diagnostic that it holds.
func (c *console) fail(err error) {
	for _, d := range source.Diagnose(err) {
		c.diagnostic(d)
	}
}

// warnOrFail returns the diagnostics as an error if any of them is one, and shows them otherwise.
func (c *console) warnOrFail(said source.Diagnostics) error {
	if said.Failed() {
		return said
	}
	c.fail(said)
	return nil
}

// progress shows how far the work is, and lets out what the piece has printed.
func (c *console) progress(done, total float64) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.stderr.Flush()
	if c.terminal && !c.quiet && !c.midLine {
		c.bar.show(c.screen, done, total)
	}
}

// finish takes the progress bar away, and ends a line that the piece left open.
func (c *console) finish() {
	c.put("")
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.bar = progressBar{}
}

// printed takes the text of a piece.
type printed struct{ *console }

var escapeSequence = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile("\x1b\\[[0-?]*[ -/]*[@-~]") })

func (p printed) Write(data []byte) (int, error) {
	text := strings.ReplaceAll(strings.ReplaceAll(string(data), "\r\n", "\n"), "\r", "\n")
	if strings.Contains(text, "\x1b") {
		text = escapeSequence().ReplaceAllString(text, "")
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if text != "" {
		p.bar.clear()
		fmt.Fprint(p.stderr, source.Sanitise(text))
		p.midLine = !strings.HasSuffix(text, "\n")
	}
	return len(data), nil
}
