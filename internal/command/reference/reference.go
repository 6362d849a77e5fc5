// Package reference describes opcodes from their declarations, for the terminal and as the pages under docs.
package reference

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/internal/front"
	_ "github.com/fmrender/fmrender/orchestra" // for package front
)

const width = 96

// Vocabulary returns the built-in opcodes together with the keywords of the language and the GEN routines.
// It is for reading, not for compiling.
func Vocabulary() builtin.Registry {
	registry := builtin.All()
	for _, word := range append(front.Keywords(), gen.Declarations()...) {
		registry.Add(&word)
	}
	return registry
}

// family is the opcodes under one heading, by name.
type family struct {
	name    string
	opcodes []*builtin.Opcode
}

func families(registry builtin.Registry) (list []family) {
	byName := map[string][]*builtin.Opcode{}
	for _, op := range registry.List() {
		byName[op.Family] = append(byName[op.Family], op)
	}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		list = append(list, family{name, byName[name]})
	}
	return list
}

// names returns the family's names and aliases, in order.
func (f family) names() (names []string) {
	for _, op := range f.opcodes {
		names = append(append(names, op.Name), op.Aliases...)
	}
	slices.Sort(names)
	return names
}

// parameter is the results or arguments that have one meaning.
type parameter struct{ names, meaning string }

// parameters lists the explained results and arguments, in the order of the forms.
func parameters(op *builtin.Opcode) (list []parameter) {
	seen := map[string]bool{}
	for _, form := range op.Forms {
		results, args, _ := form.Params()
		for _, p := range slices.Concat(results, args) {
			meaning := op.Explain(p.Name)
			if meaning == "" || seen[p.Name] {
				continue
			}
			seen[p.Name] = true
			if i := slices.IndexFunc(list, func(p parameter) bool { return p.meaning == meaning }); i >= 0 {
				list[i].names += ", " + p.Name
			} else {
				list = append(list, parameter{p.Name, meaning})
			}
		}
	}
	return list
}

func example(op *builtin.Opcode) string {
	if text := strings.TrimSpace(op.Example); text != "" {
		return "\nExample:\n\n    " + strings.ReplaceAll(text, "\n", "\n    ") + "\n"
	}
	return ""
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
func usage(op *builtin.Opcode) string {
	var lines []string
	name := op.Name
	if op.Family == gen.Family {
		name = gen.Statement(name)
	}
	for _, form := range op.Forms {
		results, args, _ := strings.Cut(form.Signature, "<-")
		if op.Family == gen.Family {
			args = strings.ReplaceAll(args, ",", "")
		}
		line := "    " + strings.Join(strings.Fields(results+" "+name+" "+args), " ") + "\n"
		if !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return strings.Join(lines, "")
}

func description(op *builtin.Opcode) string {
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
func Index(registry builtin.Registry) string {
	var b strings.Builder
	for _, f := range families(registry) {
		fmt.Fprintf(&b, "%s\n%s\n", f.name, wrap(strings.Join(f.names(), " "), "    "))
	}
	return b.String() + "Run 'fmrender opcodes NAME' for the forms of one, and an example.\n"
}

// Explain gives the description, the forms, the arguments and the example of an opcode.
func Explain(op *builtin.Opcode) string {
	text := fmt.Sprintf("%s (%s)\n\n%s\n%s", op.Name, op.Family, wrap(description(op), ""), usage(op))
	for i, p := range parameters(op) {
		if i == 0 {
			text += "\n"
		}
		text += "  " + p.names + "\n" + wrap(p.meaning, "      ")
	}
	return text + example(op)
}

// Search gives a line for each opcode whose names, family or description hold every word, in any letter case.
func Search(registry builtin.Registry, words []string) string {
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
