package source

import (
	"fmt"
	"strings"
	"unicode"
)

// Terminal styles, as SGR parameters.
const (
	bold   = "1"
	red    = "1;31"
	purple = "1;35"
	green  = "1;32"
)

const (
	maxShownLine    = 100 // characters of a source line
	maxShownMessage = 1000
)

// Render returns the diagnostic as lines for a terminal, each ending in a newline:
//
//	piece.csd:8:4: error: no opcode named "oscli"
//	    8 | a1 oscli .5, 440
//	      |    ^^^^^ did you mean "oscili"?
func (d *Diagnostic) Render(colour bool) string {
	p := painter{colour: colour}
	if d.Warning {
		p.entry(d.Pos, "warning", purple, d.Message)
	} else {
		p.entry(d.Pos, "error", red, d.Message)
	}
	if d.Pos.File != nil {
		p.excerpt(d.Pos, d.Width, d.Hint)
	} else if d.Hint != "" {
		p.line("    " + p.styled(green, Sanitise(d.Hint)))
	}
	for _, note := range d.Notes {
		if note.Pos.File == nil {
			p.line("    " + strings.ReplaceAll(Sanitise(note.Message), "\n", "\n    "))
			continue
		}
		p.entry(note.Pos, "note", bold, note.Message)
		p.excerpt(note.Pos, 0, "")
	}
	return p.text.String()
}

// Sanitise makes text safe for a terminal: control characters other than tab and newline, marks
// that reorder text, and invalid bytes all become U+FFFD.
func Sanitise(text string) string {
	return strings.Map(func(r rune) rune {
		if r != '\n' && r != '\t' && unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

type painter struct {
	colour bool
	text   strings.Builder
}

func (p *painter) line(text string) { p.text.WriteString(text + "\n") }

func (p *painter) styled(style, text string) string {
	if !p.colour {
		return text
	}
	return "\x1b[" + style + "m" + text + "\x1b[0m"
}

func (p *painter) entry(pos Pos, kind, style, message string) {
	if pos.File != nil {
		p.text.WriteString(p.styled(bold, Sanitise(pos.String())+":") + " ")
	}
	if len(message) > maxShownMessage {
		message = strings.ToValidUTF8(message[:maxShownMessage], "") + "..."
	}
	p.line(p.styled(style, kind+":") + " " + Sanitise(message))
}

// excerpt shows the line at pos, cut to the part around it, and underlines width characters.
func (p *painter) excerpt(pos Pos, width int, hint string) {
	number, column, text := pos.Locate()
	line := []rune(strings.ReplaceAll(Sanitise(text), "\t", " "))
	at := min(column-1, len(line))
	if width <= 0 {
		width = wordWidth(line[at:])
	}
	if cut := at - maxShownLine/2; len(line) > maxShownLine && cut > 3 {
		line, at = append([]rune("..."), line[cut:]...), at-cut+3
	}
	if len(line) > maxShownLine {
		line = append(line[:maxShownLine], []rune("...")...)
	}
	label := fmt.Sprintf("%5d", number)
	mark := strings.Repeat("^", max(1, min(width, len(line)-at)))
	if hint != "" {
		mark += " " + Sanitise(hint)
	}
	p.line(label + " | " + strings.TrimRight(string(line), " "))
	p.line(strings.Repeat(" ", len(label)) + " | " + strings.Repeat(" ", at) + p.styled(green, mark))
}

// wordWidth returns the length of the name, number, macro call or string that line starts with.
func wordWidth(line []rune) int {
	for i, r := range line {
		switch {
		case line[0] == '"':
			if r == '"' && i > 0 {
				return i + 1
			}
		case i == 0 && (r == '$' || r == '#'):
		case !unicode.IsLetter(r) && !unicode.IsDigit(r) && r != '_' && r != '.':
			return i
		}
	}
	return len(line)
}
