package syntax

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fmrender/fmrender/internal/source"
)

func parse(text string) (*File, source.Diagnostics) {
	expanded, _ := source.Expand(source.Whole("t", text+"\n"), source.Orchestra, source.Env{})
	log := &Log{Text: expanded}
	file := Parse(log, func(name string) bool {
		return slices.Contains([]string{"oscil", "out", "abs", "goto", "prints"}, name)
	})
	return file, log.Errors
}

// prefix writes an expression with each operator before its operands.
func prefix(e *Expr) string {
	head := e.Text
	switch e.Kind {
	case Number:
		return fmt.Sprint(e.Value)
	case String:
		return fmt.Sprintf("%q", e.Text)
	case Name:
		return e.Text
	case Call:
		head = strings.TrimSuffix(e.Text+":"+e.Rate, ":")
	case Index:
		head = "at"
	case Ternary:
		head = "?"
	}
	for _, arg := range e.Args {
		head += " " + prefix(arg)
	}
	return "(" + head + ")"
}

// outline writes statements as "results <verb> arguments", with | between them.
func outline(statements []*Statement) string {
	var lines []string
	for _, st := range statements {
		var words []string
		for _, r := range st.Results {
			words = append(words, r.Text+strings.Repeat("[i]", len(r.Indices))+map[bool]string{true: "[]"}[r.Array])
		}
		words = append(words, "<"+st.Verb.Text+map[bool]string{true: ":"}[st.Label]+">")
		for _, e := range st.Args {
			words = append(words, prefix(e))
		}
		lines = append(lines, strings.TrimSpace(strings.Join(words, " ")+" "+st.Tail.Text))
	}
	return strings.Join(lines, "|")
}

func TestStatements(t *testing.T) {
	for text, want := range map[string]string{
		"a1 oscil 1, -2":                 "a1 <oscil> 1 (- 2)",
		"out(a1, a2)":                    "<out> a1 a2",
		"out (a1) * 2, a2":               "<out> (* a1 2) a2",
		"out -a1":                        "<out> (- a1)",
		"abs oscil 1, 2":                 "abs <oscil> 1 2",
		"kA[], kB[1][k1] oscil 1":        "kA[] kB[i][i] <oscil> 1",
		"k1 += oscil:k(1,\n 2) +\n 3":    "k1 <+=> (+ (oscil:k 1 2) 3)",
		"k1 = k2 > 0 ? kA[1] : abs(k3)":  "k1 <=> (? (> k2 0) (at kA 1) (abs k3))",
		"i1 = -2^2 + 0x10 * 1.e1":        "i1 <=> (+ (^ (- 2) 2) (* 16 10))",
		"i1 = 1 || 2 && 3":               "i1 <=> (&& (|| 1 2) 3)",
		"top: if k1 = 2 goto 10":         "<top:>|<if> (= k1 2) 10 goto",
		"if k1 then out a1\nelse out a2": "<if> k1 then|<out> a1|<else>|<out> a2",
		`prints "a\t\101", {{"b"}}`:      `<prints> "a\tA" "\"b\""`,
	} {
		if file, errors := parse(text); len(errors) > 0 || outline(file.Setup.Body) != want {
			t.Errorf("%s\ngives %s, %v\nwant  %s", text, outline(file.Setup.Body), errors, want)
		}
	}
}

func TestAMistakeCostsOnlyItsLine(t *testing.T) {
	for text, want := range map[string]string{
		"k1 = (1 + 2":                            "never closed",
		"k1 = 1 + 2)":                            "closes nothing",
		"k1 = 1 * / 2":                           "a value is missing between",
		"k1 oscil 1 2":                           "a comma or an operator is missing",
		"k1 = k2 ? 1":                            "lacks its",
		`prints "open`:                           "no closing quote",
		"ké = 1":                                 "a name cannot contain",
		"k1 = " + strings.Repeat("(", 300) + "1": "too deep",
	} {
		file, errors := parse(text + "\nout a1")
		if body := file.Setup.Body; len(errors) != 1 || !strings.Contains(errors[0].Message, want) || !body[0].Broken || outline(body[1:]) != "<out> a1" {
			t.Errorf("%.20s gives %s, %v; want %q", text, outline(body), errors, want)
		}
	}
}

// A tree that is written with only the brackets that the manual's precedence needs comes back the same.
func TestBracketsFollowPrecedence(t *testing.T) {
	levels := [][]string{{"&&", "||"}, {"<", ">=", "=="}, {"|"}, {"&"}, {"<<", ">>"}, {"+", "-"}, {"*", "/", "%"}, {"^"}}
	var draw func(t *rapid.T, depth, floor int) (infix, tree string)
	draw = func(t *rapid.T, depth, floor int) (infix, tree string) {
		level := rapid.IntRange(0, len(levels)).Draw(t, "level")
		if depth == 0 || level == len(levels) {
			name := fmt.Sprint("k", rapid.IntRange(1, 9).Draw(t, "name"))
			return name, name
		}
		operator := rapid.SampledFrom(levels[level]).Draw(t, "operator")
		left, leftTree := draw(t, depth-1, level)
		right, rightTree := draw(t, depth-1, level+1)
		if infix = left + " " + operator + " " + right; level < floor {
			infix = "(" + infix + ")"
		}
		return infix, fmt.Sprintf("(%s %s %s)", operator, leftTree, rightTree)
	}
	rapid.Check(t, func(t *rapid.T) {
		infix, tree := draw(t, 4, 0)
		if file, errors := parse("k0 = " + infix); len(errors) > 0 || outline(file.Setup.Body) != "k0 <=> "+tree {
			t.Fatalf("%s gives %s, %v", infix, outline(file.Setup.Body), errors)
		}
	})
}
