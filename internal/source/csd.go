package source

import (
	"encoding/base64"
	"regexp"
	"strings"
)

// CSD is the parts of a .csd file. A section that the file lacks is an empty span.
type CSD struct {
	Options, Orchestra, Score Span
	// Files holds the embedded files by name. They are never written to disk.
	Files  map[string][]byte
	Script *Script // nil unless a program makes the score from Score
}

// Script is the command of <CsScore bin="...">.
type Script struct {
	Command string
	Pos     Pos
}

var (
	openingTag = regexp.MustCompile(`(?i)<(/?CsoundSynthesi[sz]er|Cs(?:Options|Instruments|Score|FileB?|SampleB|MidifileB|Version|(?:Short)?Licen[cs]e)|html)(\s[^<>\n]*)?>`)
	binary     = regexp.MustCompile(`(?i)\bbin\s*=\s*(?:"([^"]*)"|(\S*))`)
	fileName   = regexp.MustCompile(`(?i)\bfilename\s*=\s*(?:"([^"]*)"|(\S+))`)
)

// tag is an opening tag, or the closing tag of the whole piece.
type tag struct {
	name, attributes string
	start, end       int
}

func (t tag) is(name string) bool { return strings.EqualFold(t.name, name) }

// SplitCSD finds the sections of a .csd file. Text around and between them is ignored.
func SplitCSD(f *File) (CSD, Diagnostics) {
	s := splitter{file: f}
	if s.split(); !s.seen["csinstruments"] && !s.said.Failed() {
		s = splitter{file: f, anywhere: true}
		s.split()
	}
	if !s.seen["csinstruments"] && !s.said.Failed() {
		s.said = append(s.said, &Diagnostic{
			Pos: Pos{File: f}, Message: "this file has no <CsInstruments> section",
			Hint: "a .csd file holds its orchestra between <CsInstruments> and </CsInstruments>",
		})
	}
	return s.csd, s.said
}

type splitter struct {
	file     *File
	anywhere bool // tags count even after other text on their line
	seen     map[string]bool
	csd      CSD
	said     Diagnostics
}

func (s *splitter) split() {
	empty := Span{File: s.file}
	s.csd = CSD{Options: empty, Orchestra: empty, Score: empty}
	s.seen = map[string]bool{}
	unclosed := map[string]bool{}
	for at := 0; ; {
		t, found := s.nextTag(at)
		if !found || t.name[0] == '/' && s.seen["csinstruments"] {
			return
		}
		at = t.end
		name := strings.ToLower(t.name)
		if strings.Contains(name, "csoundsynth") || unclosed[name] {
			continue
		}
		body, closed := s.body(t)
		switch {
		case closed:
			s.take(t, body)
			at = body.End
		case t.is("html") || t.is("CsMidifileB"): // free text around a piece, and a tag that needs no end
			unclosed[name] = true
		default:
			s.report(t, false, "<"+t.name+"> is never closed", "end the section with </"+t.name+">")
			return
		}
	}
}

// nextTag passes over tags that follow other text on their line, as in a comment or a sentence.
func (s *splitter) nextTag(from int) (tag, bool) {
	text := s.file.Text
	for {
		m := openingTag.FindStringSubmatchIndex(text[from:])
		if m == nil {
			return tag{}, false
		}
		t := tag{name: text[from+m[2] : from+m[3]], start: from + m[0], end: from + m[1]}
		t.attributes = text[from+m[3] : t.end-1]
		before := strings.TrimRight(text[:t.start], " \t")
		if s.anywhere || before == "" || strings.HasSuffix(before, "\n") || strings.HasSuffix(before, ">") {
			return t, true
		}
		from = t.end
	}
}

// body returns the text up to the closing tag. In code, a closing tag inside a comment or a string
// counts only if there is no other.
func (s *splitter) body(t tag) (Span, bool) {
	text, closing := s.file.Text[t.end:], "</"+t.name+">"
	end := -1
	if t.is("CsInstruments") || t.is("CsScore") {
		end = findClosing(text, closing, true)
	}
	if end < 0 {
		end = findClosing(text, closing, false)
	}
	return Span{s.file, t.end, t.end + end}, end >= 0
}

func findClosing(text, closing string, code bool) int {
	for i := 0; i < len(text); i++ {
		switch rest := text[i:]; rest[0] {
		case '<':
			if len(rest) >= len(closing) && strings.EqualFold(rest[:len(closing)], closing) {
				return i
			}
		case ';', '/', '"', '{':
			if code {
				i += max(commentLength(rest), stringLength(rest), 1) - 1
			}
		}
	}
	return -1
}

func (s *splitter) take(t tag, body Span) {
	name := strings.ToLower(t.name)
	section := map[string]*Span{"csoptions": &s.csd.Options, "csinstruments": &s.csd.Orchestra, "csscore": &s.csd.Score}[name]
	switch {
	case section != nil && s.seen[name]:
		s.report(t, true, "only the first <"+t.name+"> section is used", "")
	case section != nil:
		*section = body
		if m := binary.FindStringSubmatch(t.attributes); m != nil && name == "csscore" {
			s.csd.Script = &Script{m[1] + m[2], Pos{s.file, t.start}}
		}
	case name == "csfile" || name == "csfileb" || name == "cssampleb" || name == "csmidifileb" && fileName.MatchString(t.attributes):
		s.embed(t, body.File.Text[body.Start:body.End])
	}
	s.seen[name] = true
}

func (s *splitter) embed(t tag, body string) {
	m := fileName.FindStringSubmatch(t.attributes)
	if m == nil {
		s.report(t, false, "<"+t.name+"> needs a file name", `write <`+t.name+` filename="NAME">`)
		return
	}
	name, data := m[1]+m[2], []byte(strings.TrimPrefix(body, "\n"))
	if t.is("CsSampleB") && strings.Trim(name, "0123456789") == "" {
		name = "soundin." + name
	}
	if !t.is("CsFile") {
		var err error
		packed := strings.TrimRight(strings.Join(strings.Fields(body), ""), "=")
		if data, err = base64.RawStdEncoding.DecodeString(packed); err != nil {
			s.report(t, false, "the embedded file "+name+" is damaged: it is not valid Base64", "")
			return
		}
	}
	if s.csd.Files == nil {
		s.csd.Files = map[string][]byte{}
	}
	s.csd.Files[name] = data
}

func (s *splitter) report(t tag, warning bool, message, hint string) {
	s.said = append(s.said, &Diagnostic{
		Warning: warning, Pos: Pos{s.file, t.start}, Width: t.end - t.start, Message: message, Hint: hint,
	})
}
