package source

import (
	"maps"
	"slices"
	"sort"
	"strings"
)

// Text is a span with comments blanked, continued lines joined, and macros, includes and
// conditionals expanded. As in Csound, a defined macro is expanded inside a " " string too, and a
// {{ }} string is left intact.
type Text struct {
	Content string
	files   []*File
	runs    []run
	macros  map[string]macro
}

// Macros returns the names of the macros defined at the end of the text, in any order.
func (t *Text) Macros() []string { return slices.Collect(maps.Keys(t.macros)) }

// place is a Pos in eight bytes, since a long score can have millions. Files are numbered from 1.
type place struct{ file, offset int32 }

// run says that Content, from start on, is a copy of the text at from.
type run struct {
	start int32
	from  place // zero for text that is in no file
	call  place // the outermost macro call, or zero
}

func (t *Text) runAt(offset int) run {
	after := sort.Search(len(t.runs), func(i int) bool { return int(t.runs[i].start) > offset })
	return t.runs[max(after-1, 0)]
}

func (t *Text) pos(p place, further int) Pos {
	if p.file == 0 {
		return Pos{}
	}
	f := t.files[p.file-1]
	return Pos{f, min(int(p.offset)+further, len(f.Text))}
}

// Pos returns where the byte Content[offset] came from. For a macro that is built in or given on
// the command line, that is its call.
func (t *Text) Pos(offset int) Pos {
	r := t.runAt(offset)
	if r.from.file == 0 {
		return t.pos(r.call, 0)
	}
	return t.pos(r.from, offset-int(r.start))
}

// CallSite is like Pos, but for a byte that a macro produced it returns the outermost call.
func (t *Text) CallSite(offset int) Pos {
	if r := t.runAt(offset); r.call.file != 0 {
		return t.pos(r.call, 0)
	}
	return t.Pos(offset)
}

// textBuilder assembles a Text. It copies nothing while the result is one unchanged stretch of a file.
type textBuilder struct {
	Text
	first   string // all the content so far, until buffer takes over
	buffer  strings.Builder
	numbers map[*File]int32
	next    place // where a run would go on
}

func (b *textBuilder) place(p Pos) place {
	if p.File == nil {
		return place{}
	}
	if b.numbers[p.File] == 0 {
		b.files = append(b.files, p.File)
		b.numbers[p.File] = int32(len(b.files))
	}
	return place{b.numbers[p.File], int32(p.Offset)}
}

func (b *textBuilder) add(text string, from, call place) {
	if text == "" && len(b.runs) > 0 {
		return
	}
	if n := len(b.runs); n == 0 || from != b.next || call != b.runs[n-1].call {
		b.runs = append(b.runs, run{int32(len(b.first) + b.buffer.Len()), from, call})
	}
	b.next = place{from.file, from.offset + int32(len(text))}
	if b.first == "" && b.buffer.Len() == 0 {
		b.first = text
		return
	}
	b.buffer.WriteString(b.first)
	b.buffer.WriteString(text)
	b.first = ""
}

func (b *textBuilder) finish() *Text {
	text := b.Text
	text.Content = b.first + b.buffer.String()
	return &text
}
