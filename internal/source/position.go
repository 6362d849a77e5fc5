package source

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// File is one decoded text: UTF-8 with LF line ends.
type File struct {
	Name string // as shown in messages
	Text string
}

// Pos is a place in a file. The zero Pos is nowhere.
type Pos struct {
	File   *File
	Offset int // in bytes
}

// Locate returns the line and column, both from 1, and the text of that line.
func (p Pos) Locate() (line, column int, text string) {
	if p.File == nil {
		return 0, 0, ""
	}
	before := p.File.Text[:min(p.Offset, len(p.File.Text))]
	start := strings.LastIndexByte(before, '\n') + 1
	text, _, _ = strings.Cut(p.File.Text[start:], "\n")
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1, text
}

func (p Pos) String() string {
	if p.File == nil {
		return ""
	}
	line, column, _ := p.Locate()
	return fmt.Sprintf("%s:%d:%d", p.File.Name, line, column)
}

// Span is the part File.Text[Start:End], such as one section of a .csd file.
type Span struct {
	File       *File
	Start, End int
}

// Whole returns the span of all of text, as a file of that name.
func Whole(name, text string) Span {
	return Span{File: &File{Name: name, Text: text}, End: len(text)}
}
