package batch

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strings"
	"sync"
)

const (
	maxValues = 1_000_000 // of one sweep
	maxLabel  = 32        // bytes of a value in a file's name
)

var (
	macroName = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^[A-Za-z_]\w*$`) })
	decimal   = sync.OnceValue(func() *regexp.Regexp {
		return regexp.MustCompile(`^[-+]?(\d{1,18}\.?\d{0,18}|\.\d{1,18})([eE][-+]?\d\d?)?$`)
	})
	unsafeRun = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`[^A-Za-z0-9.+-]+`) })
)

// Sweep is a macro and the values that it takes in turn.
type Sweep struct {
	Name   string
	Values []string
	labels []string // the values as they stand in file names: distinct in any letter case, and without _ or =
}

// ParseSweep reads NAME=ITEM,ITEM,... An item is a text, or a range FIRST:LAST or FIRST:LAST:STEP.
func ParseSweep(text string) (Sweep, error) {
	name, list, ok := strings.Cut(text, "=")
	if !ok {
		return Sweep{}, errors.New("write it as NAME=1,2,3 or NAME=FIRST:LAST:STEP")
	}
	if !macroName().MatchString(name) {
		return Sweep{}, fmt.Errorf("%q cannot name a macro; use letters, digits and _", name)
	}
	s := Sweep{Name: name}
	for _, item := range splitOutside(list, ',') {
		values, err := expandItem(item)
		if err != nil {
			return Sweep{}, err
		}
		if s.Values = append(s.Values, values...); len(s.Values) > maxValues {
			return Sweep{}, fmt.Errorf("it has more than %d values", maxValues)
		}
	}
	var err error
	s.labels, err = label(s.Values)
	return s, err
}

// splitOutside cuts text at each separator that is outside quotes and brackets, and trims the parts.
func splitOutside(text string, separator byte) (parts []string) {
	start, depth, quoted := 0, 0, false
	for i := range len(text) {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case c == separator && depth == 0:
			parts, start = append(parts, strings.TrimSpace(text[start:i])), i+1
		}
	}
	return append(parts, strings.TrimSpace(text[start:]))
}

// expandItem counts in exact fractions, so that 0:1:0.1 holds 0.3 and ends on 1.
func expandItem(item string) ([]string, error) {
	parts := splitOutside(item, ':')
	switch {
	case item == "":
		return nil, errors.New("a value is empty")
	case len(parts) == 1:
		return parts, nil
	case len(parts) > 3 || slices.ContainsFunc(parts, func(p string) bool { return !decimal().MatchString(p) }):
		return nil, fmt.Errorf("%s is no range; write numbers as FIRST:LAST:STEP, or put a text in quotes or brackets", item)
	}
	var first, last, step big.Rat
	first.SetString(parts[0])
	last.SetString(parts[1])
	if step.SetInt64(1); len(parts) == 3 {
		step.SetString(parts[2])
	} else if last.Cmp(&first) < 0 {
		step.Neg(&step)
	}
	if step.Sign() == 0 {
		return nil, fmt.Errorf("the step of %s is 0", item)
	}
	steps := last.Quo(last.Sub(&last, &first), &step)
	if steps.Sign() < 0 {
		return nil, fmt.Errorf("the step of %s leads away from its end; the order is FIRST:LAST:STEP", item)
	}
	if steps.Cmp(big.NewRat(maxValues, 1)) >= 0 {
		return nil, fmt.Errorf("%s has more than %d values", item, maxValues)
	}
	values := make([]string, new(big.Int).Quo(steps.Num(), steps.Denom()).Int64()+1)
	for i := range values {
		digits, _ := first.FloatPrec()
		values[i] = first.FloatString(digits)
		first.Add(&first, &step)
	}
	return values, nil
}

// label keeps of each value what any file system takes. Where two come out the same, the later gets its position.
func label(values []string) ([]string, error) {
	labels, given, taken := make([]string, len(values)), map[string]bool{}, map[string]bool{}
	for i, value := range values {
		if given[value] {
			return nil, fmt.Errorf("the value %s comes twice", value)
		}
		words := strings.Join(strings.Fields(unsafeRun().ReplaceAllString(value, " ")), "-")
		labels[i] = words[max(len(words)-maxLabel, 0):] // a path's end says most
		key := strings.ToLower(labels[i])
		if taken[key] || key == "" {
			labels[i] += fmt.Sprintf("~%d", i+1)
		}
		given[value], taken[key] = true, true
	}
	return labels, nil
}
