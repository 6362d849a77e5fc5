package process

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/dsp/f0"
	"github.com/fmrender/fmrender/internal/source"
)

// kind is the word after the @ of a parameter.
type kind string

const (
	number kind = "number"
	whole  kind = "whole"
	curve  kind = "curve" // a number, or a line through points in time
	choice kind = "choice"
	path   kind = "file"
	toggle kind = "switch" // a flag without a value
)

// unit allows a further way to write a number.
type unit string

const (
	hertz unit = "hz"    // a note name
	ratio unit = "ratio" // two numbers and a colon
)

// Parameter is a value that the user can set. It is a pflag.Value.
type Parameter struct {
	Flag string // the macro's name in lower case, with - for _
	Pos  source.Pos

	kind       kind
	unit       unit
	low, high  float64
	choices    []string
	help       string
	word       *Parameter // optional: a word that it takes in place of a number, and the macro that tells
	takesTable bool       // of pitches, in place of a number

	shown  string  // the value as a user writes it
	value  float64 // of a number, or at the start of a curve
	code   string  // replaces the macro's text, once set
	moving bool    // it is set to a curve
	peak   float64 // of that curve
	table  string  // the path of the table that it is set to
}

// newParameter reads "@KIND [UNIT] LOW..HIGH HELP", "@choice A,B,C HELP", "@switch HELP" or "@file HELP".
func newParameter(macro, byDefault string, words []string) (*Parameter, error) {
	p := &Parameter{Flag: strings.ReplaceAll(strings.ToLower(macro), "_", "-"), kind: kind(words[0][1:])}
	if p.Flag[0] == '-' {
		return nil, errors.New("the name of a parameter must start with a letter")
	}
	words = words[1:]
	next := func() (word string) {
		if len(words) > 0 {
			word, words = words[0], words[1:]
		}
		return word
	}
	switch p.kind {
	case number, whole, curve:
		word := next()
		if u := unit(word); u == hertz || u == ratio {
			p.unit, word = u, next()
		}
		if err := p.readRange(word); err != nil {
			return nil, err
		}
	case choice:
		if p.choices = strings.Split(next(), ","); len(p.choices) < 2 || slices.Contains(p.choices, "") {
			return nil, errors.New("@choice needs a list without spaces, such as up,down")
		}
	case toggle:
		p.high = 1
	case path:
		p.help, p.shown = strings.Join(words, " "), strings.Trim(byDefault, `"`)
		return p, nil
	default:
		return nil, fmt.Errorf("there is no declaration @%s; there are @number, @whole, @curve, @choice, @switch, @word, @file, @latency, @length and @tracked", p.kind)
	}
	p.help = strings.Join(words, " ")
	return p, p.readDefault(byDefault)
}

func (p *Parameter) readRange(word string) error {
	low, high, _ := strings.Cut(word, "..")
	var lowOK, highOK bool
	p.low, lowOK = parseFinite(low)
	if p.high, highOK = parseFinite(high); !lowOK || !highOK || p.low > p.high {
		return fmt.Errorf("@%s needs a range from low to high, such as 0..10", p.kind)
	}
	return nil
}

// readDefault takes the macro's own text. Where that is no plain number, it is an expression, left as it is.
func (p *Parameter) readDefault(text string) error {
	value, plain := parseFinite(strings.Trim(text, "()"))
	if p.shown, p.moving = text, !plain; !plain {
		return nil
	}
	if p.shown = format(value); p.named() && value >= 0 && value < float64(len(p.choices)) {
		p.shown = p.choices[int(value)]
	}
	err := p.Set(p.shown)
	if p.code = ""; err != nil {
		return fmt.Errorf("the default, %s, is not allowed: %w", text, err)
	}
	return nil
}

// named reports whether the choices are words, which the piece sees as 0, 1, 2 and so on.
func (p *Parameter) named() bool {
	return slices.ContainsFunc(p.choices, func(c string) bool {
		_, numeric := parseFinite(c)
		return !numeric
	})
}

// Set chooses the value.
func (p *Parameter) Set(text string) (err error) {
	p.shown, p.moving, p.table = text, false, ""
	if p.word != nil {
		if p.word.code = "0"; text == p.word.shown {
			p.word.code, p.code = "1", ""
			return nil
		}
	}
	switch {
	case p.kind == path || p.takesTable && namesTable(text):
		if p.takesTable {
			text = filepath.ToSlash(text)
		}
		if strings.ContainsAny(text, "\"#$@\\\n") {
			return errors.New(`a piece cannot name a file with any of " # $ @ \ in its path`)
		}
		if p.code = `"` + text + `"`; p.takesTable {
			p.table, p.code, p.value = text, "0", 0
		}
		return nil
	case p.kind == toggle:
		on, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("it takes no value, or true or false")
		}
		if p.value = 0; on {
			p.value = 1
		}
	case p.kind == choice:
		i := slices.Index(p.choices, text)
		if i < 0 {
			return fmt.Errorf("it must be one of %s", strings.Join(p.choices, ", "))
		}
		if p.value, _ = parseFinite(text); p.named() {
			p.value = float64(i)
		}
	case p.kind == curve && strings.Contains(text, ",") && strings.Contains(text, ":"):
		return p.setCurve(text)
	default:
		if p.value, err = p.parse(text); err != nil {
			return err
		}
	}
	if p.code = format(p.value); p.value < 0 {
		p.code = "(" + p.code + ")"
	}
	return nil
}

// setCurve reads TIME:VALUE points. The first value holds before them, and the last after them.
func (p *Parameter) setCurve(text string) error {
	var args []string
	last := 0.0
	for i, point := range strings.Split(text, ",") {
		when, what, paired := strings.Cut(point, ":")
		time, ok := parseFinite(when)
		if !paired || !ok || time < 0 {
			return fmt.Errorf("%q is no point of a curve; write SECONDS:VALUE, as in 0:0,2:1.5", point)
		}
		if i > 0 && time <= last {
			return fmt.Errorf("the times of a curve must rise, but %s follows %s", when, format(last))
		}
		value, err := p.parse(what)
		if err != nil {
			return err
		}
		if i == 0 {
			p.value, p.peak, args = value, value, []string{format(value)}
		}
		if time > 0 {
			args = append(args, strconv.FormatFloat(time-last, 'g', 12, 64), format(value))
		}
		last, p.peak = time, max(p.peak, value)
	}
	p.code, p.moving = "linseg:k("+strings.Join(args, ", ")+")", true
	return nil
}

// parse reads one number in any form that the unit allows, and checks it.
func (p *Parameter) parse(text string) (float64, error) {
	value, ok := parseFinite(text)
	switch left, right, paired := strings.Cut(text, ":"); {
	case ok:
	case p.unit == hertz && !paired:
		var err error
		if value, err = f0.ParsePitch(text); err != nil {
			return 0, err
		}
	case p.unit == ratio && paired && !strings.Contains(text, ","):
		carrier, leftOK := parseFinite(left)
		modulator, rightOK := parseFinite(right)
		if value = carrier / modulator; !leftOK || !rightOK {
			return 0, fmt.Errorf("%q is no ratio, such as 2 or 1:1.41", text)
		}
	case paired && p.kind == curve:
		return 0, errors.New("a curve needs two points or more, as in 0:0,2:1.5")
	case paired:
		return 0, errors.New("it takes one number, and cannot change in time")
	case p.word != nil:
		return 0, fmt.Errorf("%q is neither a number nor %s", text, p.word.shown)
	default:
		return 0, fmt.Errorf("%q is no number", text)
	}
	if !(value >= p.low && value <= p.high) {
		return 0, fmt.Errorf("it must be from %s to %s", format(p.low), format(p.high))
	}
	if p.kind == whole && value != math.Floor(value) {
		return 0, errors.New("it must be a whole number")
	}
	return value, nil
}

// String returns the value as the user wrote it, or the default.
func (p *Parameter) String() string { return p.shown }

// Type names the value in the help.
func (p *Parameter) Type() string { return strings.ToUpper(string(p.kind)) }

// IsSwitch reports whether the flag stands without a value.
func (p *Parameter) IsSwitch() bool { return p.kind == toggle }

// Usage returns the line of help, with the values allowed.
func (p *Parameter) Usage() string {
	switch {
	case p.kind == path || p.kind == toggle:
		return p.help
	case p.word != nil:
		return fmt.Sprintf("%s (%s to %s, or %s)", p.help, format(p.low), format(p.high), p.word.shown)
	case p.takesTable:
		return fmt.Sprintf("%s (%s to %s, or %s)", p.help, format(p.low), format(p.high), tableHelp)
	case p.kind == choice:
		return fmt.Sprintf("%s (%s)", p.help, strings.Join(p.choices, ", "))
	default:
		return fmt.Sprintf("%s (%s to %s)", p.help, format(p.low), format(p.high))
	}
}

func format(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

func parseFinite(text string) (float64, bool) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0)
}
