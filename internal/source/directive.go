package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// condition is an open #ifdef or #ifndef.
type condition struct {
	at             place
	holds          bool
	withinSkipping bool
}

func (e *expander) skipping() bool {
	if len(e.conditions) == 0 {
		return false
	}
	c := e.conditions[len(e.conditions)-1]
	return c.withinSkipping || !c.holds
}

// directive obeys the directive at in.text[i] and returns its length, or 0 if this # starts none.
func (e *expander) directive(in input, i int) int {
	word, end := nameAfter(in.text, i+1)
	if spaced := end > i+1+len(word); spaced {
		// Elsewhere "# name" is exclusive or, and "# end of the intro" is a remark in a score.
		before := strings.TrimRight(in.text[:i], " \t")
		if before != "" && !strings.HasSuffix(before, "\n") || strings.HasPrefix(word, "e") && len(e.conditions) == 0 {
			return 0
		}
	}
	switch word {
	case "define":
		end = e.define(in, end)
	case "undef":
		var name string
		if name, end = nameAfter(in.text, end); !e.skipping() && e.env.Fixed[name] == "" {
			delete(e.macros, name)
		}
	case "ifdef", "ifndef":
		var name string
		if name, end = nameAfter(in.text, end); name == "" {
			e.report(in.at(i), "#"+word+" needs the name of a macro", "")
		}
		_, defined := e.macros[name]
		e.conditions = append(e.conditions, condition{in.at(i), defined == (word == "ifdef"), e.skipping()})
	case "else", "end", "endif":
		switch last := len(e.conditions) - 1; {
		case last < 0:
			e.complain(in.at(i), "#"+word+" has no #ifdef or #ifndef before it", "")
		case word == "else":
			e.conditions[last].holds = !e.conditions[last].holds
		default:
			e.conditions = e.conditions[:last]
		}
	case "line", "source": // the marks that Csound's own preprocessor leaves
		if digits := end + blankLength(in.text[end:]); digits == len(in.text) || in.text[digits]-'0' > 9 {
			return 0
		}
		end += lineLength(in.text[end:])
	case "exit":
		if !e.skipping() {
			end = len(in.text)
		}
	case "include", "includestr":
		end = e.include(in, end, word == "includestr")
	default:
		return 0
	}
	return end - i
}

// include reads the file named at in.text[i], between any pair of like characters, and returns where the name ends.
func (e *expander) include(in input, i int, expandName bool) int {
	i += blankLength(in.text[i:])
	line := in.text[i : i+lineLength(in.text[i:])]
	if e.skipping() {
		return i + len(line)
	}
	_, size := utf8.DecodeRuneInString(line)
	name, _, closed := strings.Cut(line[size:], line[:size])
	if !closed || name == "" {
		hint := Typography(line, 0)
		if hint == "" {
			hint = `write #include "FILE"`
		}
		e.report(in.at(i), "#include needs a file name in quotes", hint)
		return i + len(line)
	}
	end := i + 2*size + len(name)
	if expandName {
		name = e.expandString(in.slice(i+size, end-size))
	}
	if f := e.open(name, in.at(i)); f != nil {
		e.credit(f)
		e.including = append(e.including, f.Name)
		e.depth++
		e.read(input{text: f.Text, start: e.out.place(Pos{File: f})})
		e.depth--
		e.including = e.including[:len(e.including)-1]
	}
	return end
}

// open returns the file to include, or nil after saying why not.
func (e *expander) open(name string, at place) *File {
	if e.env.Include == nil {
		e.report(at, fmt.Sprintf("cannot include %q: no files can be read here", name), "")
		return nil
	}
	from := e.out.pos(at, 0).File
	if from == nil {
		from = e.out.pos(e.call, 0).File
	}
	f, err := e.env.Include(name, from)
	e.includes++
	switch {
	case err != nil:
		e.report(at, fmt.Sprintf("cannot include %q: %v", name, err), "")
	case e.depth >= maxDepth || e.timesOpen(f.Name) > 1:
		e.stop(at, fmt.Sprintf("%q includes itself, directly or through other files", name), "remove this #include")
	case e.includes > maxIncludes:
		e.stop(at, fmt.Sprintf("too many includes: the limit is %d", maxIncludes), "")
	default:
		return f
	}
	return nil
}

// timesOpen counts the readings of a file that are under way. One more is allowed, since files that
// include each other may guard their text with #ifndef.
func (e *expander) timesOpen(name string) int {
	return len(slices.DeleteFunc(slices.Clone(e.including), func(open string) bool { return open != name }))
}

// expandString returns in with its macros expanded, as they would be inside a string.
func (e *expander) expandString(in input) string {
	inner := *e
	inner.out = textBuilder{numbers: e.out.numbers}
	inner.out.files = e.out.files
	inner.quoted, inner.env.Include = true, nil
	inner.read(in)
	e.said, e.stopped, e.done = inner.said, inner.stopped, inner.done
	return inner.out.finish().Content
}
