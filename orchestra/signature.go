package orchestra

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/ir"
	"github.com/fmrender/fmrender/internal/wire"
)

// signature is one way to call an opcode: a form of a built-in one, or a definition of the piece.
type signature struct {
	results, args []builtin.Param
	opcode        *builtin.Opcode
	form          *builtin.Form
	user          *userOpcode
}

// candidates returns the signatures of a name, those of the piece first.
func (c *compiler) candidates(name string) []*signature {
	list, known := c.signatures[name]
	if known {
		return list
	}
	for _, u := range c.own[name] {
		list = append(list, &u.signature)
	}
	if opcode := c.opcodes[name]; opcode != nil {
		for i := range opcode.Forms {
			form := &opcode.Forms[i]
			if results, args, err := form.Params(); err == nil {
				list = append(list, &signature{results: results, args: args, opcode: opcode, form: form})
			}
		}
	}
	c.signatures[name] = list
	return list
}

// arity returns the least and the most values that a list of parameters takes.
func arity(params []builtin.Param) (least, most int) {
	for i, p := range params {
		if p.Repeats {
			return least, many
		}
		if !p.Optional {
			least = i + 1
		}
	}
	return least, len(params)
}

func takes(params []builtin.Param, n int) bool {
	least, most := arity(params)
	return n >= least && n <= most
}

func paramAt(params []builtin.Param, i int) builtin.Param { return params[min(i, len(params)-1)] }

// covers reports whether the type of a parameter stands for the type t.
func covers(param, t wire.Type) bool {
	kinds := string(param.Kind)
	switch param.Kind {
	case wire.X:
		kinds = "ika"
	case wire.T:
		kinds = "Si"
	case wire.U:
		kinds = "Sika"
	}
	return param.Array == t.Array && strings.IndexByte(kinds, byte(t.Kind)) >= 0
}

// accepts reports whether v can be passed as a parameter. Loosely, an i-array serves as a k-array,
// and a p-field as a string.
func (b *builder) accepts(param wire.Type, v *ir.Var, loosely bool) bool {
	return covers(param, v.Type) || param == kType && v.Type == iType ||
		loosely && (param == kArray && v.Type == iArray || param == sType && b.origins[v] != 0)
}

// misfit returns the index of the first argument that the signature refuses, or -1.
func (b *builder) misfit(f *signature, args []*ir.Var, loosely bool) int {
	for i, v := range args {
		if !b.accepts(paramAt(f.args, i).Type, v, loosely) {
			return i
		}
	}
	return -1
}

func (f *signature) gives(results []wire.Type) bool {
	for i, t := range results {
		if !takes(f.results, len(results)) || !covers(paramAt(f.results, i).Type, t) {
			return false
		}
	}
	return takes(f.results, len(results))
}

// outrun returns the index of the first argument that is too fast for an x result, or -1.
func (f *signature) outrun(results []wire.Type, args []*ir.Var) int {
	if len(results) == 0 || f.results[0].Type != (wire.Type{Kind: wire.X}) {
		return -1
	}
	for i, v := range args {
		if paramAt(f.args, i).Type != aType && speed(v.Type.Kind) > speed(results[0].Kind) {
			return i
		}
	}
	return -1
}

func (b *builder) fits(f *signature, results []wire.Type, args []*ir.Var, loosely bool) bool {
	return takes(f.args, len(args)) && f.gives(results) && b.misfit(f, args, loosely) < 0 && f.outrun(results, args) < 0
}

// choose returns the first signature of name that fits, or nil.
func (b *builder) choose(list []*signature, results []wire.Type, args []*ir.Var) *signature {
	for _, loosely := range [2]bool{false, true} {
		for _, f := range list {
			if b.fits(f, results, args, loosely) {
				return f
			}
		}
	}
	return nil
}

// A function without a rate suffix gives the slowest result that its arguments allow, whatever it
// is assigned to. These are the exceptions, measured on Csound 6.18.
var (
	audioFirst = strings.Fields(`diff integ oscil oscil3 oscili oscilikt phasor phasorbnk poscil poscil3
		rand randc randh randi randomh randomi samphold tab`)
	controlFirst = strings.Fields("elapsedcycles elapsedtime invalue timek times")
)

var resultTypes = []wire.Type{
	iType, kType, aType, sType, {Kind: wire.F}, iArray, kArray,
	{Kind: wire.A, Array: true}, {Kind: wire.S, Array: true}, {Kind: wire.F, Array: true},
}

// preferences lists the types that a function call may have, the best first.
func preferences(name, suffix string, dest *ir.Var) []wire.Type {
	var first wire.Type
	switch {
	case suffix != "":
		kind := wire.Kind(suffix[0])
		if len(suffix) > 1 || dest != nil && dest.Type.Array {
			return []wire.Type{{Kind: kind, Array: true}, {Kind: kind}}
		}
		return []wire.Type{{Kind: kind}, {Kind: kind, Array: true}}
	case dest != nil && dest.Type != kType && dest.Type != aType && name != "genarray": // whose k-form waits for the first period
		first = dest.Type
	case slices.Contains(audioFirst, name):
		first = aType
	case slices.Contains(controlFirst, name):
		first = kType
	default:
		return resultTypes
	}
	return append([]wire.Type{first}, resultTypes...)
}

// chooseFunction picks the signature and the type of a call in an expression. Among the piece's
// own opcodes the first definition that fits wins.
func (b *builder) chooseFunction(list []*signature, types []wire.Type, args []*ir.Var) (*signature, wire.Type) {
	for _, loosely := range [2]bool{false, true} {
		for _, f := range list {
			if f.user != nil && len(f.results) == 1 && slices.Contains(types, f.results[0].Type) &&
				b.fits(f, []wire.Type{f.results[0].Type}, args, loosely) {
				return f, f.results[0].Type
			}
		}
		for i, t := range types {
			for _, f := range list {
				if b.fits(f, types[i:i+1], args, loosely) {
					return f, t
				}
			}
		}
	}
	return nil, wire.Type{}
}

// usage writes the signature as a statement.
func (f *signature) usage(name string) string {
	return strings.TrimSpace(paramList(f.results) + " " + name + " " + paramList(f.args))
}

func paramList(params []builtin.Param) string {
	words := make([]string, len(params))
	for i, p := range params {
		if words[i] = p.Name; p.Type.Array {
			words[i] += "[]"
		}
		if p.Repeats {
			words[i] += "..."
		}
		if p.Optional {
			words[i] += fmt.Sprintf("=%g", p.Default)
		}
	}
	return strings.Join(words, ", ")
}
