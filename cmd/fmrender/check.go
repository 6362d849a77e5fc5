package main

import (
	"encoding/json"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/fmrender/fmrender/internal/front"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/settings"
	"github.com/fmrender/fmrender/internal/source"
)

func init() { register(newCheckCommand) }

type checkCommand struct {
	flags          settings.Flags
	asJSON, events bool
}

func newCheckCommand() *cobra.Command {
	var c checkCommand
	cmd := &cobra.Command{
		Use:   "check PIECE.csd... | PIECE.orc PIECE.sco",
		Short: "Report the problems of a piece without rendering it",
		Long: `Report the problems of a piece without rendering it. The exit status is 1 if there is an error.
What depends on the values in a note, such as a missing table, shows only in a render; -n renders without a file.
It also names the statements that make notes step period by period with each other, which is slow.`,
		Example: `  fmrender check piece.csd
  fmrender check --json piece.csd
  fmrender check --events piece.orc piece.sco`,
		Args:              fileArgs(1, math.MaxInt, "a piece to check"),
		ValidArgsFunction: completePieces,
		RunE:              c.run,
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().BoolVar(&c.asJSON, "json", false, "write the problems to standard output as a JSON array")
	cmd.Flags().BoolVar(&c.events, "events", false, "write the score to standard output, with loops, carries and tempo worked out")
	cmd.MarkFlagsMutuallyExclusive("json", "events")
	c.flags.Bind(cmd.Flags(), settings.Compile|settings.Foreign)
	return cmd
}

func (c *checkCommand) run(cmd *cobra.Command, paths []string) error {
	if err := c.flags.Check(); err != nil {
		return usageError{err}
	}
	each := len(paths)
	if !slices.ContainsFunc(paths, func(path string) bool { return !strings.EqualFold(filepath.Ext(path), ".csd") }) {
		each = 1
	}
	out := newConsole(cmd)
	var all source.Diagnostics
	for parts := range slices.Chunk(paths, each) {
		compiled, s, said := compile(&c.flags, parts)
		if all = append(all, said...); c.asJSON {
			continue
		}
		switch out.fail(said); {
		case compiled == nil:
		case c.events:
			if err := front.FormatScore(out.stdout, compiled.Score); err != nil {
				return err
			}
		default:
			out.say("%s: no errors; the score lasts %s", parts[0], clock(compiled.Seconds()))
			ties, whole := compiled.Rehearse(cmd.Context(), s)
			for _, tie := range ties {
				out.say("%v: %s", tie.Pos, tie.Text)
			}
			if !whole && len(ties) > 0 {
				out.say("%s: more may step, in notes that this check did not reach", parts[0])
			}
		}
	}
	if c.asJSON {
		if err := writeJSON(out.stdout, all); err != nil {
			return err
		}
	}
	if all.Failed() {
		return errReported
	}
	return nil
}

// compile reads and checks a piece. The result is nil if there is an error.
func compile(flags *settings.Flags, paths []string) (*piece.Compiled, settings.Settings, source.Diagnostics) {
	p, said := piece.Open(paths...)
	if said.Failed() {
		return nil, settings.Settings{}, said
	}
	s, ofOptions := flags.Resolve(p.Options)
	compiled, ofText := p.Compile(s, nil)
	if said = slices.Concat(said, ofOptions, ofText); said.Failed() {
		return nil, s, said
	}
	return compiled, s, said
}

// jsonMessage is a diagnostic or one of its notes. Lines and columns count characters from 1.
type jsonMessage struct {
	Severity string        `json:"severity"`
	File     string        `json:"file,omitempty"`
	Line     int           `json:"line,omitempty"`
	Column   int           `json:"column,omitempty"`
	Message  string        `json:"message"`
	Hint     string        `json:"hint,omitempty"`
	Notes    []jsonMessage `json:"notes,omitempty"`
}

func newJSONMessage(severity string, pos source.Pos, message string) jsonMessage {
	m := jsonMessage{Severity: severity, Message: source.Sanitise(message)}
	if m.Line, m.Column, _ = pos.Locate(); pos.File != nil {
		m.File = pos.File.Name
	}
	return m
}

func writeJSON(w io.Writer, said source.Diagnostics) error {
	messages := []jsonMessage{}
	for _, d := range said {
		m := newJSONMessage("error", d.Pos, d.Message)
		if m.Hint = source.Sanitise(d.Hint); d.Warning {
			m.Severity = "warning"
		}
		for _, note := range d.Notes {
			m.Notes = append(m.Notes, newJSONMessage("note", note.Pos, note.Message))
		}
		messages = append(messages, m)
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(messages)
}
