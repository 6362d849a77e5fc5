package reference

import (
	"fmt"
	"strings"

	"github.com/fmrender/fmrender/internal/ugens"
)

const preface = `# Opcodes

<!-- Generated from the declarations: go test ./internal/reference -update -->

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

// Markdown returns the reference page.
func Markdown(registry ugens.Registry) string {
	var b strings.Builder
	fmt.Fprintf(&b, preface, len(registry.List()))
	list := families(registry)
	for _, f := range list {
		fmt.Fprintf(&b, "- [%s](#family-%s)\n", f.name, strings.ToLower(strings.ReplaceAll(f.name, " ", "-")))
	}
	escape := strings.NewReplacer("*", `\*`, "<", `\<`, "[", `\[`)
	for _, f := range list {
		fmt.Fprintf(&b, "\n## Family: %s\n", f.name) // the first word keeps the anchor apart from an opcode's
		for _, op := range f.opcodes {
			fmt.Fprintf(&b, "\n### %s\n\n%s\n\n%s", op.Name, escape.Replace(description(op)), usage(op))
		}
	}
	return b.String()
}
