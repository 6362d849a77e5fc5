package score

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/source"
)

var escaped = strings.NewReplacer("\a", `\a`, "\b", `\b`, "\f", `\f`, "\n", `\n`, "\r", `\r`, "\t", `\t`, "\v", `\v`, `"`, `\"`, `\`, `\\`)

// format writes s as a plain score that plays the same: one statement a line, in order, in seconds.
func format(w io.Writer, s *ir.Score) error {
	out := bufio.NewWriter(w)
	var line []byte
	if wouldCarry(s) {
		line = []byte("C 0 ; a short note takes no fields from a longer one\n")
	}
	for n, section := range s.Sections {
		if n > 0 {
			line = append(line, "s\n"...)
		}
		for i := range section.Events {
			if _, err := out.Write(appendEvent(line, &section.Events[i])); err != nil {
				return err
			}
			line = line[:0]
		}
		if section.Length > 0 {
			line = appendEvent(line, &ir.Event{Kind: ir.Table, P: []float64{0, section.Length}})
		}
	}
	if _, err := out.Write(append(line, "e\n"...)); err != nil {
		return err
	}
	return out.Flush()
}

func appendEvent(line []byte, e *ir.Event) []byte {
	line = append(line, byte(e.Kind))
	for i, value := range e.P {
		if line = append(line, ' '); isText(e, i) {
			line = append(line, `"`+source.Sanitise(escaped.Replace(e.Strings[i]))+`"`...)
			continue
		}
		notation := byte('g')
		if size := max(value, -value); size >= 1e-6 && size < 1e15 {
			notation = 'f'
		}
		line = strconv.AppendFloat(line, tidy(value), notation, -1, 64)
	}
	return append(line, '\n')
}

// tidy removes the rounding errors of arithmetic: a number that is all but one of 9 digits becomes that.
func tidy(value float64) float64 {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', 8, 64), 64)
	if math.Abs(short-value) <= min(1e-11*math.Abs(value), 1e-10) {
		return short
	}
	return value
}

// wouldCarry reports whether some note has fewer fields than the one before it of its instrument.
func wouldCarry(s *ir.Score) bool {
	for _, section := range s.Sections {
		fields := map[instrument]int{}
		for i := range section.Events {
			if e := &section.Events[i]; e.Kind == ir.Note {
				if len(e.P) < fields[instrumentOf(e)] {
					return true
				}
				fields[instrumentOf(e)] = len(e.P)
			}
		}
	}
	return false
}
