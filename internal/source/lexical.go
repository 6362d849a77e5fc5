package source

import "strings"

// commentLength returns the length of the comment that text starts with, or 0. A line comment stops
// short of its newline, and a block comment that is never closed takes all the text.
func commentLength(text string) int {
	switch {
	case strings.HasPrefix(text, ";"), strings.HasPrefix(text, "//"):
		return lineLength(text)
	case strings.HasPrefix(text, "/*"):
		return lengthThrough(text, 2, "*/")
	}
	return 0
}

// stringLength returns the length of the " " or {{ }} string that text starts with, or 0.
// A quoted string that is never closed stops short of the newline.
func stringLength(text string) int {
	if strings.HasPrefix(text, "{{") {
		return lengthThrough(text, 2, "}}")
	}
	if !strings.HasPrefix(text, `"`) {
		return 0
	}
	for i := 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return i + 1
		case '\n':
			return i
		}
	}
	return len(text)
}

// continuationLength returns the length of a backslash that ends its line, through the newline, or 0.
func continuationLength(text string) int {
	n := 1 + blankLength(text[1:])
	if strings.HasPrefix(text[n:], ";") || strings.HasPrefix(text[n:], "//") {
		n += lineLength(text[n:])
	}
	if strings.HasPrefix(text[n:], "\n") {
		return n + 1
	}
	return 0
}

func lengthThrough(text string, from int, closing string) int {
	if i := strings.Index(text[from:], closing); i >= 0 {
		return from + i + len(closing)
	}
	return len(text)
}

func lineLength(text string) int {
	if i := strings.IndexByte(text, '\n'); i >= 0 {
		return i
	}
	return len(text)
}

func blankLength(text string) (n int) {
	for n < len(text) && (text[n] == ' ' || text[n] == '\t') {
		n++
	}
	return n
}

// NameLength returns the length of the name that text starts with: a letter or an underscore, then
// any of those or digits.
func NameLength(text string) int {
	for i := range len(text) {
		if c := text[i]; (c|0x20)-'a' > 'z'-'a' && c != '_' && (i == 0 || !isDigit(c)) {
			return i
		}
	}
	return len(text)
}

func isDigit(c byte) bool { return c-'0' <= 9 }
