package ir

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// InstrumentName returns the name of an instrument, or its number if it has none.
func (p *Program) InstrumentName(number int) string {
	for _, name := range slices.Sorted(maps.Keys(p.Names)) {
		if p.Names[name] == number {
			return name
		}
	}
	return strconv.Itoa(number)
}

// Named returns the p1 that a name stands for: "Bell", "Bell.2" and "-Bell".
func (p *Program) Named(text string) (float64, error) {
	name, negative := strings.CutPrefix(text, "-")
	name, digits, _ := strings.Cut(name, ".")
	number, ok := p.Names[name]
	if !ok {
		if similar := source.Suggest(name, slices.Sorted(maps.Keys(p.Names))); similar != "" {
			return 0, fmt.Errorf("the orchestra has no instr named %q; did you mean %q?", name, similar)
		}
		return 0, fmt.Errorf("the orchestra has no instr named %q; it has %s", name, p.ListInstruments())
	}
	fraction, _ := strconv.ParseFloat("0."+digits, 64) // anything but digits counts as none
	if negative {
		return -float64(number) - fraction, nil
	}
	return float64(number) + fraction, nil
}

// Defines reports whether there is an instrument with that whole number.
func (p *Program) Defines(number float64) bool {
	return number > 0 && number < 1<<31 && p.Instruments[int(number)] != nil
}

// ListInstruments names the first instruments, for a message.
func (p *Program) ListInstruments() string {
	var names []string
	for _, number := range slices.Sorted(maps.Keys(p.Instruments)) {
		if len(names) == 12 {
			names = append(names, "and more")
			break
		}
		names = append(names, p.InstrumentName(number))
	}
	return cmp.Or(strings.Join(names, ", "), "none")
}
