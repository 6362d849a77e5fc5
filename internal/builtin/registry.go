package builtin

import (
	"maps"
	"slices"
	"strings"
)

// Registry holds opcodes by name and alias.
type Registry map[string]*Opcode

var declared = Registry{}

// Declare adds built-in opcodes. Each file of a family calls it from init; nothing changes them later.
func Declare(opcodes ...Opcode) {
	for i := range opcodes {
		if _, taken := declared[opcodes[i].Name]; taken {
			panic("opcode " + opcodes[i].Name + " is declared twice")
		}
		declared.Add(&opcodes[i])
	}
}

// All returns a new registry with the opcodes of every family that the program links.
func All() Registry { return maps.Clone(declared) }

// Add enters op under its name and its aliases.
func (r Registry) Add(op *Opcode) {
	r[op.Name] = op
	for _, alias := range op.Aliases {
		r[alias] = op
	}
}

// List returns the opcodes that a piece can name, once each, by name.
func (r Registry) List() []*Opcode {
	var list []*Opcode
	for name, op := range r {
		if name == op.Name && !strings.HasPrefix(name, "#") {
			list = append(list, op)
		}
	}
	slices.SortFunc(list, func(a, b *Opcode) int { return strings.Compare(a.Name, b.Name) })
	return list
}
