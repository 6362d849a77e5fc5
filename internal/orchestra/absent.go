package orchestra

import (
	_ "embed"
	"strings"
	"sync"
)

// csoundOpcodes names the opcodes of Csound 6.18 and its usual plug-ins. A line that starts with >
// says why those below it cannot be used, where fmrender has none of that name.
//
//go:embed csound_opcodes.txt
var csoundOpcodes string

var absences = sync.OnceValue(func() map[string]string {
	reasons, reason := make(map[string]string, 2048), ""
	for line := range strings.Lines(csoundOpcodes) {
		if heading, ok := strings.CutPrefix(line, ">"); ok {
			reason = strings.TrimSpace(heading)
			continue
		}
		for name := range strings.FieldsSeq(line) {
			reasons[name] = reason
		}
	}
	return reasons
})

// absence completes the sentence that starts with the name of a Csound opcode. It is empty for other names.
func absence(name string) string { return absences()[name] }

func isCsoundOpcode(name string) bool { return absence(name) != "" }
