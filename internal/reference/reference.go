// Package reference describes opcodes from their declarations, for the terminal and as docs/opcodes.md.
package reference

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/orchestra"
	"github.com/fmrender/fmrender/internal/ugens"
)

const width = 96

// Vocabulary returns the built-in opcodes together with the keywords of the language. It is for reading, not for compiling.
func Vocabulary() ugens.Registry {
	registry := ugens.Builtin()
	for _, word := range orchestra.Keywords() {
		registry.Add(&word)
	}
	return registry
}

// family is the opcodes under one heading, by name.
type family struct {
	name    string
	opcodes []*ugens.Opcode
}

func families(registry ugens.Registry) (list []family) {
	byName := map[string][]*ugens.Opcode{}
	for _, op := range registry.List() {
		byName[op.Family] = append(byName[op.Family], op)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		list = append(list, family{name, byName[name]})
	}
	return list
}

// wrap breaks text into lines that start with indent.
func wrap(text, indent string) string {
	var lines, line string
	for word := range strings.FieldsSeq(text) {
		if line != "" && len(indent)+len(line)+len(word) > width {
			lines, line = lines+indent+strings.TrimSpace(line)+"\n", ""
		}
		line += word + " "
	}
	return lines + indent + strings.TrimSpace(line) + "\n"
}

// usage returns each distinct form as it is written in a piece, indented.
func usage(op *ugens.Opcode) string {
	var lines []string
	for _, form := range op.Forms {
		results, args, _ := strings.Cut(form.Signature, "<-")
		line := "    " + strings.Join(strings.Fields(results+" "+op.Name+" "+args), " ") + "\n"
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "")
}

func description(op *ugens.Opcode) string {
	text := strings.Join(strings.Fields(op.Doc), " ")
	if len(op.Aliases) > 0 {
		text += " Also called " + strings.Join(op.Aliases, ", ") + "."
	}
	if op.Own {
		text += " Not in Csound."
	}
	return text
}

// Index lists every name, by family.
func Index(registry ugens.Registry) string {
	var b strings.Builder
	for _, f := range families(registry) {
		var names []string
		for _, op := range f.opcodes {
			names = append(append(names, op.Name), op.Aliases...)
		}
		slices.Sort(names)
		fmt.Fprintf(&b, "%s\n%s\n", f.name, wrap(strings.Join(names, " "), "    "))
	}
	return b.String() + "Run 'fmrender opcodes NAME' for the forms of one, and an example.\n"
}

// Explain gives the description, the forms and the example of an opcode.
func Explain(op *ugens.Opcode) string {
	text := fmt.Sprintf("%s (%s)\n\n%s\n%s", op.Name, op.Family, wrap(description(op), ""), usage(op))
	if example := strings.TrimSpace(op.Example); example != "" {
		text += "\nExample:\n\n    " + strings.ReplaceAll(example, "\n", "\n    ") + "\n"
	}
	return text
}

// Search gives a line for each opcode whose names, family or description hold every word, in any letter case.
func Search(registry ugens.Registry, words []string) string {
	var b strings.Builder
	for _, op := range registry.List() {
		text := strings.ToLower(op.Name + " " + op.Family + " " + description(op))
		if !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, strings.ToLower(word)) }) {
			sentence, _, _ := strings.Cut(description(op), ". ")
			fmt.Fprintf(&b, "%-14s %s\n", op.Name, strings.TrimSuffix(sentence, "."))
		}
	}
	return b.String()
}
