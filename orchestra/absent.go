package orchestra

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/orchestra/internal/syntax"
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

// lack abandons a statement whose opcode is absent. In an instrument the error is kept with the
// body, since the score may never play it.
func (s *scope) lack(name *syntax.Expr, reason string) {
	if !s.inInstrument {
		s.fail(name, "", "%s %s", name.Text, reason)
	}
	d := s.log.Place(name.Offset, len(name.Text), "%s %s", name.Text, reason)
	s.body.Lacks, s.lacks = append(s.body.Lacks, d), append(s.lacks, d)
	abandon()
}

// unplayable returns the body that stands in for one that lacks opcodes.
func (c *compiler) unplayable(body *ir.Body, offset int) *ir.Body {
	s := c.newBody(body.Name, offset).newScope(nil)
	s.pos, s.body.Lacks = body.Lacks[0].Pos, body.Lacks
	s.hidden("#fail", nil, nil, s.literal(body.Lacks[0].Message))
	return s.finish()
}
