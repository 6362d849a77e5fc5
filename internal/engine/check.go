package engine

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

// Check reports what is wrong between an orchestra and a score, without rendering.
func Check(program *ir.Program, sc *ir.Score, song MIDI) source.Diagnostics {
	return check(program, sc, DefaultLimits, song)
}

func check(program *ir.Program, sc *ir.Score, limits Limits, song MIDI) source.Diagnostics {
	problems := lacks(program, sc, song.Song != nil)
	reported := map[string]bool{}
	bounded, offset := !traitsOf(program).mayExit && (song.Song == nil || !song.Ends), 0.0
	for _, section := range sc.Sections {
		length, longest := section.Length, source.Pos{}
		for _, event := range section.Events {
			end := event.P[1]
			if event.Kind == ir.Note {
				end += max(event.P[2], 0)
				if _, err := instrumentOf(program, fieldsOf(event)); err != nil && !reported[err.Error()] {
					reported[err.Error()] = true
					problems = append(problems, source.Errorf(event.Pos, "%v", err))
				}
			}
			if end >= length {
				length, longest = end, event.Pos
			}
		}
		if offset += length; bounded && offset > limits.Seconds {
			return append(problems, source.Errorf(longest, "%v", tooLong(offset, limits)))
		}
	}
	return problems
}

// lacks reports the opcodes that instruments miss: as errors where a note may come to them, and else as warnings.
func lacks(program *ir.Program, sc *ir.Score, hasSong bool) (problems source.Diagnostics) {
	seen := map[*ir.Body]bool{}
	for _, number := range slices.Sorted(maps.Keys(program.Instruments)) {
		body := program.Instruments[number]
		if len(body.Lacks) == 0 || seen[body] {
			continue
		}
		seen[body] = true
		if hasSong || traitsOf(program).schedules || plays(program, sc, body) {
			problems = append(problems, body.Lacks...)
			continue
		}
		warning := *body.Lacks[0]
		warning.Warning, warning.Hint = true, "the score never plays instr "+body.Name+", so the piece renders without it"
		problems = append(problems, &warning)
	}
	return problems
}

func plays(program *ir.Program, sc *ir.Score, body *ir.Body) bool {
	return slices.ContainsFunc(sc.Sections, func(section ir.Section) bool {
		return slices.ContainsFunc(section.Events, func(event ir.Event) bool {
			if event.Kind != ir.Note {
				return false
			}
			p1, err := instrumentOf(program, fieldsOf(event))
			return err == nil && program.Instruments[int(p1)] == body
		})
	})
}

func tooLong(seconds float64, limits Limits) error {
	return fmt.Errorf("the piece is too long: %.6g s, and the limit is %g s", seconds, limits.Seconds)
}

func fieldsOf(event ir.Event) builtin.Fields {
	return builtin.Fields{P: event.P, Strings: event.Strings}
}

// instrumentOf returns the p1 of a note as a number, if the orchestra has that instrument.
func instrumentOf(program *ir.Program, fields builtin.Fields) (float64, error) {
	p1 := fields.P[0]
	if math.IsNaN(p1) && fields.Strings != nil {
		return program.Named(fields.Strings[0])
	}
	if !(math.Abs(p1) < math.MaxInt32) || program.Instruments[int(math.Abs(p1))] == nil {
		return 0, fmt.Errorf("the orchestra has no instr %g; it has %s", math.Trunc(math.Abs(p1)), program.ListInstruments())
	}
	return p1, nil
}
