package source

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

const maxParameterList = 4096 // bytes

type macro struct {
	parameters []string // nil if the macro is called without parentheses
	body       input
}

// constants are the macros that every piece starts with. M_INF is Csound's "for ever", in seconds.
var constants = map[string]string{
	"M_E": "2.71828182845904523536", "M_LOG2E": "1.44269504088896340736", "M_LOG10E": "0.43429448190325182765",
	"M_LN2": "0.69314718055994530942", "M_LN10": "2.30258509299404568402", "M_PI": "3.14159265358979323846",
	"M_PI_2": "1.57079632679489661923", "M_PI_4": "0.78539816339744830962", "M_1_PI": "0.31830988618379067154",
	"M_2_PI": "0.63661977236758134308", "M_2_SQRTPI": "1.12837916709551257390", "M_SQRT2": "1.41421356237309504880",
	"M_SQRT1_2": "0.70710678118654752440", "M_INF": "800000000000.0",
}

func predefined(env Env) map[string]macro {
	macros := map[string]macro{}
	for _, given := range []map[string]string{constants, env.Macros, env.Fixed} {
		for name, body := range given {
			macros[name] = macro{body: input{text: body}}
		}
	}
	return macros
}

// MacroCall reads $NAME or $NAME. at the start of text, and returns the name and the length of the call.
func MacroCall(text string) (name string, length int) {
	length = 1 + NameLength(text[1:])
	if name = text[1:length]; name != "" && strings.HasPrefix(text[length:], ".") {
		length++
	}
	return name, length
}

// expandCall expands the macro called at in.text[i], and returns the length of the call or 0.
func (e *expander) expandCall(in input, i int) int {
	name, n := MacroCall(in.text[i:])
	if name == "" || e.skipping() {
		return 0
	}
	body, defined := in.arguments[name]
	if !defined {
		var m macro
		if m, defined = e.macros[name]; !defined {
			return e.undefined(in, i, name, n)
		}
		body = m.body
		if m.parameters != nil {
			values, length := splitArguments(in.slice(i+n, len(in.text)), len(m.parameters))
			e.done += length
			if len(values) != len(m.parameters) {
				e.report(in.at(i), fmt.Sprintf("the macro %s needs its arguments in parentheses, with ' between them", name),
					fmt.Sprintf("write $%s(%s)", name, strings.Join(m.parameters, "'")))
				return n
			}
			n += length
			body.arguments = make(map[string]input, len(values))
			for k, value := range values {
				body.arguments[m.parameters[k]] = value
			}
		}
	}
	if e.depth >= maxDepth {
		e.stop(in.at(i), fmt.Sprintf("the macro %s calls itself, or macros are nested over %d deep", name, maxDepth), "")
		return n
	}
	outer := e.call
	if outer.file == 0 {
		e.call = in.at(i)
	}
	e.depth++
	e.read(body)
	e.depth--
	e.call = outer
	return n
}

func (e *expander) undefined(in input, i int, name string, length int) int {
	if e.quoted || e.dialect == Score {
		return 0
	}
	hint := DidYouMean(name, slices.AppendSeq(slices.Collect(maps.Keys(e.macros)), maps.Keys(in.arguments)))
	if hint == "" {
		hint = "define it first: #define " + name + " #...#"
	}
	e.report(in.at(i), fmt.Sprintf("no macro named %q", name), hint)
	return length
}

// splitArguments reads "(a'b#c)" as at most count arguments, and returns them with the length read.
// It returns none if the parentheses are missing.
func splitArguments(in input, count int) (values []input, length int) {
	if !strings.HasPrefix(in.text, "(") {
		return nil, 0
	}
	start, depth := 1, 0
	for i := 1; i < len(in.text); i++ {
		switch c := in.text[i]; {
		case c == '\\':
			i++
		case c == '"':
			i += stringLength(in.text[i:]) - 1
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')':
			return append(values, in.slice(start, i)), i + 1
		case (c == '\'' || c == '#') && depth == 0 && len(values) < count-1:
			values = append(values, in.slice(start, i))
			start = i + 1
		}
	}
	return nil, 0
}

// define reads " NAME(a'b) #body#" from in.text[i], and returns where it ends.
func (e *expander) define(in input, i int) int {
	fail := func(at int, message string) int {
		if !e.skipping() {
			e.report(in.at(at), message, "write #define NAME #text#, or #define NAME(a'b) #text#")
		}
		return i + lineLength(in.text[i:])
	}
	name, at := nameAfter(in.text, i)
	if name == "" {
		return fail(at, "#define needs the name of a macro")
	}
	var m macro
	if strings.HasPrefix(in.text[at:], "(") {
		list, _, closed := strings.Cut(in.text[at+1:min(len(in.text), at+maxParameterList)], ")")
		m.parameters = strings.Split(strings.ReplaceAll(list, "#", "'"), "'")
		for k, parameter := range m.parameters {
			m.parameters[k] = strings.TrimSpace(parameter)
			if !closed || NameLength(m.parameters[k]) != len(m.parameters[k]) {
				return fail(at, "the arguments of a macro are names with ' between them")
			}
		}
		at += len(list) + 2
	}
	open := at
	for open < len(in.text) && in.text[open] != '#' {
		if !strings.ContainsRune(" \t\n\\", rune(in.text[open])) && commentLength(in.text[open:]) == 0 {
			break
		}
		open += max(commentLength(in.text[open:]), 1)
	}
	if !strings.HasPrefix(in.text[open:], "#") {
		return fail(at-1, "the text of the macro "+name+" must stand between two # signs")
	}
	for end := open + 1; end < len(in.text); end++ {
		if in.text[end] == '#' && in.text[end-1] != '\\' {
			if m.body = in.slice(open+1, end); !e.skipping() && e.env.Fixed[name] == "" {
				e.macros[name] = m
			}
			return end + 1
		}
	}
	return fail(open, "the text of the macro "+name+" lacks its closing #")
}

// nameAfter returns the name that follows any blanks at text[i], and where it ends.
func nameAfter(text string, i int) (name string, end int) {
	i += blankLength(text[i:])
	if strings.HasPrefix(text[i:], "$") {
		i++
	}
	end = i + NameLength(text[i:])
	return text[i:end], end
}
