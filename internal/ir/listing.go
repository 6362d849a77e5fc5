package ir

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fmrender/fmrender/internal/wire"
)

var codeNames = [...]string{
	Copy: "copy", Add: "add", Sub: "sub", Mul: "mul", Div: "div", Mod: "mod", Pow: "pow",
	BitAnd: "bitand", BitOr: "bitor", BitXor: "bitxor", ShiftLeft: "shiftleft", ShiftRight: "shiftright",
	Less: "less", LessEqual: "lessequal", Equal: "equal", NotEqual: "notequal", And: "and", Or: "or",
	Select: "select", Accumulate: "accumulate", Call: "call", CallUser: "calluser", SetKsmps: "setksmps",
	Jump: "jump", JumpIf: "jumpif", JumpUnless: "jumpunless", Reinit: "reinit", EndReinit: "rireturn", TurnOff: "turnoff",
}

func (c Code) String() string { return codeNames[c] }

func (p Pass) String() string { return [...]string{"never", "init", "perf", "both"}[p] }

// String returns a constant's value, a variable's name, or a temporary's type and index.
func (v *Var) String() string {
	switch {
	case v.Const && v.Type == wire.Type{Kind: wire.S}:
		return strconv.Quote(v.Text)
	case v.Const:
		return strconv.FormatFloat(v.Value, 'g', -1, 64)
	case v.Name != "":
		return v.Name
	}
	return fmt.Sprintf("#%c%d", v.Type.Kind, v.Index)
}

func (op Op) String() string {
	words := []string{op.When.String()}
	for _, v := range op.Results {
		words = append(words, v.String())
	}
	if len(op.Results) > 0 {
		words = append(words, "=")
	}
	switch op.Code {
	case Call:
		words = append(words, op.Opcode.Name)
	case CallUser:
		words = append(words, "call", op.Callee.Name)
	default:
		words = append(words, op.Code.String())
	}
	for _, v := range op.Args {
		words = append(words, v.String())
	}
	if op.Jumps() {
		words = append(words, "->", strconv.Itoa(op.Target))
	}
	if op.Line != 0 {
		words = append(words, "line", strconv.Itoa(op.Line))
	}
	return strings.Join(words, " ")
}

// Jumps reports whether the operation has a Target.
func (op *Op) Jumps() bool { return op.Code >= Jump && op.Code <= Reinit }

// String lists the operations, one a line.
func (b *Body) String() string {
	var text strings.Builder
	for i, op := range b.Code {
		fmt.Fprintf(&text, "%d %v\n", i, op)
	}
	return text.String()
}
