package ir

import (
	"maps"
	"slices"
	"strconv"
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
