package plan

import (
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
)

// Resume is an argument by which a note may ask for the unit of an ended one.
type Resume struct {
	Arg      int
	Negative bool // it asks when it is negative, not when it is anything but 0
}

// Asks reports whether that value of the argument asks.
func (r Resume) Asks(x float64) bool { return x < 0 || x > 0 && !r.Negative }

// resumes returns the arguments of op that its declaration names in Resumes, less the constants that never ask.
func (l *Library) resumes(op *ir.Op) (list []Resume) {
	if op.Opcode == nil || op.Opcode.Resumes == "" || op.Form.New == nil {
		return nil
	}
	for condition := range strings.SplitSeq(op.Opcode.Resumes, ",") {
		name, negative := strings.CutSuffix(strings.TrimSpace(condition), "<0")
		r := Resume{Arg: slices.IndexFunc(l.paramsOf(op.Form), func(p builtin.Param) bool { return p.Name == name }), Negative: negative}
		if r.Arg >= 0 && r.Arg < len(op.Args) && op.Args[r.Arg].Type.Numeric() && (!op.Args[r.Arg].Const || r.Asks(op.Args[r.Arg].Value)) {
			list = append(list, r)
		}
	}
	return list
}
