package conformance

import (
	"regexp"
	"slices"
	"strings"

	"github.com/fmrender/fmrender/internal/builtin"
)

// exampleCall is an opcode's declared example, cut open where it calls that opcode.
type exampleCall struct {
	op       *builtin.Opcode
	settings testCase
	header   string // what the example has above instrument 1
	above    string // the lines above the call
	// The call's line is left + the arguments + right, and the lines below it follow.
	left, right, below string
	args               []string
	results            int
}

var onlyInstrument = regexp.MustCompile(`(?s)^(?:(.*?)\n)?\s*instr 1\s*\n(.*?)\n\s*endin\s*$`)

// findCall returns nil unless the example is one instrument that calls the opcode with arguments.
func findCall(op *builtin.Opcode, settings testCase) *exampleCall {
	c := &exampleCall{op: op, settings: settings, results: 1}
	body := op.Example
	if parts := onlyInstrument.FindStringSubmatch(body); parts != nil {
		c.header, body = parts[1], parts[2]
	}
	if strings.Contains(c.header+body, "endin") || strings.Contains(c.header+body, "{{") {
		return nil
	}
	name := regexp.QuoteMeta(op.Name)
	statement := regexp.MustCompile(`^\s*((?:[\w\[\]]+\s*,\s*)*[\w\[\]]+\s+)?` + name + `\s+`)
	function := regexp.MustCompile(`\b` + name + `(:\w)?\(`)
	for line := range strings.Lines(body + "\n") {
		c.left = statement.FindString(line)
		if at := function.FindStringIndex(line); c.left == "" && at != nil {
			c.left = line[:at[1]]
		} else {
			c.results = strings.Count(c.left, ",") + 1
		}
		if c.left != "" {
			c.args, c.right = splitArguments(line[len(c.left):])
			c.below = (body + "\n")[len(c.above)+len(line):]
			return c
		}
		c.above += line
	}
	return nil
}

// splitArguments reads arguments up to the end of their statement or their closing bracket.
func splitArguments(text string) (args []string, rest string) {
	depth, start, quoted := 0, 0, false
	for i, r := range text {
		switch {
		case r == '"':
			quoted = !quoted
		case quoted:
		case r == '(' || r == '[':
			depth++
		case depth > 0 && (r == ')' || r == ']'):
			depth--
		case depth == 0 && strings.ContainsRune(",);\n", r):
			if arg := strings.TrimSpace(text[start:i]); arg != "" {
				args = append(args, arg)
			}
			if start = i + 1; r != ',' {
				return args, text[i:]
			}
		}
	}
	return args, ""
}

var operand = regexp.MustCompile(`\b([A-Za-z]\w*)(:[ika])?(\(?)`)

// kindOf returns the type letter of an expression, or '[' for a whole array.
func (c *exampleCall) kindOf(expression string) byte {
	switch {
	case expression[0] == '"':
		return 'S'
	case word.FindString(expression) == expression && strings.Contains(c.header+c.above, expression+"[]"):
		return '['
	}
	fastest := 0
	for _, m := range operand.FindAllStringSubmatch(expression, -1) {
		name, letter := m[1], strings.TrimPrefix(m[1]+" ", "g")[0]
		switch op := vocabulary()[name]; {
		case m[2] != "":
			letter = m[2][1]
		case name == "kr" || name == "ksmps":
			letter = 'i'
		case m[3] != "" && len(name) > 1:
			if letter = 'i'; op != nil && !slices.ContainsFunc(op.Forms, func(f builtin.Form) bool { return f.Func != nil || f.Signature[0] == 'i' }) {
				letter = op.Forms[0].Signature[0]
			}
		case letter == 'S' || letter == 'f':
			return letter
		}
		if name == "k" && m[0] == expression[:min(2, len(expression))] {
			return 'k'
		}
		fastest = max(fastest, strings.IndexByte("ika", letter))
	}
	return "ika"[fastest]
}

// signature is a form that the example's arguments can serve, with one parameter for each of them.
type signature struct {
	builtin.Form
	results, params []builtin.Param
	// direct marks results that can be heard as they are, from a second call beside the example's.
	// Any other call takes the place of the example's, and is heard through the rest of it.
	direct bool
}

func isNumber(p builtin.Param) bool {
	return !p.Type.Array && strings.IndexByte("ikax", p.Name[0]) >= 0
}

func (c *exampleCall) signatures() (list []signature) {
	for _, form := range c.op.Forms {
		results, params, err := form.Params()
		if err != nil || form.Effects&(builtin.Conducts|builtin.Prints|builtin.AssignsRest) != 0 || form.Assigns != nil {
			continue
		}
		s := signature{Form: form, results: repeated(results, c.results), params: repeated(params, len(c.args))}
		s.direct = len(results) > 0 && form.Effects&^(builtin.Stepped|builtin.ReadsLine) == 0 &&
			!slices.ContainsFunc(results, func(p builtin.Param) bool { return !isNumber(p) })
		if c.serves(s) && (s.direct || !slices.ContainsFunc(list, func(s signature) bool { return !s.direct })) {
			list = append(list, s)
		}
	}
	return list
}

// repeated writes out a last parameter that repeats, to n in all.
func repeated(params []builtin.Param, n int) []builtin.Param {
	if last := len(params) - 1; last >= 0 && params[last].Repeats {
		return append(params[:last], slices.Repeat(params[last:], max(n-last, 0))...)
	}
	return params
}

func (c *exampleCall) serves(s signature) bool {
	for i, p := range s.params {
		if i >= len(c.args) {
			return p.Optional
		}
		kind := c.kindOf(c.args[i])
		takes := map[byte]string{'i': "i", 'k': "ik", 'x': "ika", 'T': "Si", 'U': "Sika"}[p.Name[0]] + p.Name[:1]
		if p.Type.Array {
			takes = "["
		} else if s.direct && isNumber(p) {
			takes = "ika"
		}
		if strings.IndexByte(takes, kind) < 0 {
			return false
		}
	}
	return len(s.params) == len(c.args)
}
