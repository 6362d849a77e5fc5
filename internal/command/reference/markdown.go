package reference

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
)

const generated = "<!-- Generated from the declarations: go test ./internal/command/reference -update -->"

const preface = `# Opcodes

` + generated + `

There are %d opcodes. ` + "`fmrender opcodes NAME`" + ` shows one with an example.

The first letter of a result or an argument gives its type.

| Letter | Takes |
|---|---|
| i | a number set when the note starts |
| k | a control signal, or an i-value |
| a | an audio signal |
| x | any of i, k and a |
| S | a string |
| T | a string or an i-value |
| U | a string, or any of i, k and a |
| f | a stream of spectra |

` + "`[]` marks an array, `=` an optional argument with its default, and `...` any number of values.\n\n"

const genPreface = "# GEN routines\n\n" + generated + `

A GEN routine fills a [function table](tables.md). Each is shown as an f statement; ftgen takes the same fields with commas
between them. The [index of opcodes](opcodes.md) explains the notation, and ` + "`fmrender opcodes GEN10`" + ` shows one routine.
`

// Pages returns the reference by file name: an index, and a page for each family.
func Pages(registry builtin.Registry) map[string]string {
	pages := map[string]string{}
	index := fmt.Sprintf(preface, len(registry.List())-len(gen.Declarations())) + "| Family | Opcodes |\n|---|---|\n"
	for _, f := range families(registry) {
		name := "opcodes/" + strings.ToLower(strings.ReplaceAll(f.name, " ", "-")) + ".md"
		head := fmt.Sprintf("# Opcodes: %s\n\n%s\n\nThe [index](../opcodes.md) explains the notation.\n", f.name, generated)
		if f.name == gen.Family {
			name, head = "gens.md", genPreface
		}
		pages[name] = head + f.entries()
		index += fmt.Sprintf("| [%s](%s) | %s |\n", f.name, name, escape.Replace(strings.Join(f.names(), " ")))
	}
	pages["opcodes.md"] = index
	return pages
}

var escape = strings.NewReplacer("*", `\*`, "<", `\<`, "[", `\[`, "|", `\|`)

func (f family) entries() string {
	var b strings.Builder
	for _, op := range f.opcodes {
		fmt.Fprintf(&b, "\n## %s\n\n%s\n\n%s", op.Name, escape.Replace(description(op)), usage(op))
		for i, p := range parameters(op) {
			if i == 0 {
				b.WriteString("\n| Name | Meaning |\n|---|---|\n")
			}
			fmt.Fprintf(&b, "| %s | %s |\n", p.names, escape.Replace(p.meaning))
		}
		b.WriteString(example(op))
	}
	return b.String()
}
