package reference

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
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

// Pages returns the reference by file name: an index, and a page for each family.
func Pages(registry builtin.Registry) map[string]string {
	pages := map[string]string{}
	index := fmt.Sprintf(preface, len(registry.List())) + "| Family | Opcodes |\n|---|---|\n"
	for _, f := range families(registry) {
		name := "opcodes/" + strings.ToLower(strings.ReplaceAll(f.name, " ", "-")) + ".md"
		pages[name] = f.page()
		index += fmt.Sprintf("| [%s](%s) | %s |\n", f.name, name, escape.Replace(strings.Join(f.names(), " ")))
	}
	pages["opcodes.md"] = index
	return pages
}

var escape = strings.NewReplacer("*", `\*`, "<", `\<`, "[", `\[`, "|", `\|`)

func (f family) page() string {
	var b strings.Builder
	fmt.Fprintf(&b, "# Opcodes: %s\n\n%s\n\nThe [index](../opcodes.md) explains the notation.\n", f.name, generated)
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
