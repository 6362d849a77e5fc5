package source

import (
	"flag"
	"regexp"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

func wantError(t *testing.T, said Diagnostics, pattern string) {
	t.Helper()
	if !said.Failed() {
		t.Errorf("no error, want /%s/", pattern)
	} else if got := said[0].Render(false); !regexp.MustCompile("(?s)" + pattern).MatchString(got) {
		t.Errorf("got\n%swant /%s/", got, pattern)
	}
}

func wantPrintable(t *testing.T, said Diagnostics) {
	t.Helper()
	for _, d := range said {
		if text := d.Render(false); !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\a\x1b\r\u009b") {
			t.Fatalf("unsafe for a terminal: %q", text)
		}
	}
}

func TestDecodeGivesTheCleanText(t *testing.T) {
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252, charmap.Macintosh,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	rapid.Check(t, func(t *rapid.T) {
		clean := "; café, déjà vu, Größe\n" + rapid.StringMatching(`([a-z0-9;" ]{0,9}\n){0,5}e\n`).Draw(t, "text")
		form := encodings[rapid.IntRange(0, len(encodings)-1).Draw(t, "encoding")]
		newline := rapid.SampledFrom([]string{"\n", "\r\n", "\r"}).Draw(t, "newline")
		saved := strings.Replace(clean, " ", "\u00a0", rapid.IntRange(0, 3).Draw(t, "no-break spaces"))
		if rapid.Bool().Draw(t, "last newline missing") {
			saved = strings.TrimSuffix(saved, "\n")
		}
		data, err := form.NewEncoder().Bytes([]byte(strings.ReplaceAll(saved, "\n", newline)))
		if err != nil {
			t.Fatal(err)
		}
		if f, err := Decode("t", data); err != nil || f.Text != clean {
			t.Fatalf("got %+v, %v", f, err)
		}
	})
}

func TestDecodeDropsPadding(t *testing.T) {
	const score = "i1 0 1 440\ne\n"
	nuls, stale := strings.Repeat("\x00", 300), strings.Repeat("\x01\x02\xff", 99)
	for _, tail := range []string{nuls, nuls + "\n", nuls + "i9 0 1\n", nuls + stale, "\x1a" + stale} {
		if f, err := Decode("t", []byte(score+tail)); err != nil || f.Text != score {
			t.Errorf("%.20q: got %+v, %v", tail, f, err)
		}
	}
	if f, err := Decode("t", []byte("<CsScore>\n"+score+nuls+"\n</CsScore>")); err != nil || !strings.Contains(f.Text, "</CsScore>") {
		t.Errorf("in a section: got %+v, %v", f, err)
	}
}

func TestDecodeNamesOtherFiles(t *testing.T) {
	for data, want := range map[string]string{
		"RIFF....WAVE": "sound file", `{\rtf1\ansi`: "plain text", strings.Repeat("\x01\x02a", 50): "not a text file",
	} {
		if _, err := Decode("t", []byte(data)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", data, err, want)
		}
	}
}

const untidyCSD = `Put the notes in <CsScore> below.
<csoundsynthesiser><CsOptions>-odac</CsOptions>
; <CsInstruments>
<CsInstruments>
orc ; </CsInstruments>
{{
</CsInstruments>
}}
</CSINSTRUMENTS>
<CsScore>
sco ; done </CsScore>
<CsFileB filename="a b.bin">
AAEC
/w==
</CsFileB>
<CsSampleB filename=3>aGk=</CsSampleB>
<CsFile filename=t.txt>
text
</CsFile>
</CsoundSynthesiser>
<CsScore>
<bsbPanel>`

func TestSplitCSD(t *testing.T) {
	csd, said := SplitCSD(&File{Name: "t", Text: untidyCSD})
	if len(said) > 0 {
		t.Fatal(said)
	}
	for want, span := range map[string]Span{
		"-odac": csd.Options, "orc ; </CsInstruments>|{{|</CsInstruments>|}}": csd.Orchestra, "sco ; done": csd.Score,
	} {
		if got := words(span.File.Text[span.Start:span.End]); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	for name, want := range map[string]string{"a b.bin": "\x00\x01\x02\xff", "soundin.3": "hi", "t.txt": "text\n"} {
		if got := string(csd.Files[name]); got != want {
			t.Errorf("%s holds %q, want %q", name, got, want)
		}
	}
}

func TestSplitCSDErrors(t *testing.T) {
	const orchestra = "<CsInstruments></CsInstruments>\n"
	for text, want := range map[string]string{
		"instr 1\nendin\n":                            "no <CsInstruments>",
		"<CsInstruments>\n":                           "never closed",
		orchestra + "<CsFileB filename=a>?</CsFileB>": "Base64",
		orchestra + "<CsFile></CsFile>":               "needs a file name",
	} {
		_, said := SplitCSD(&File{Name: "t", Text: text})
		wantError(t, said, want)
	}
}

func FuzzCSD(f *testing.F) {
	f.Add([]byte(untidyCSD))
	f.Add([]byte("\xff\xfe<\x00\r\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Decode("t", data)
		if err != nil {
			return
		}
		if !utf8.ValidString(file.Text) || strings.Contains(file.Text, "\r") || !strings.HasSuffix(file.Text, "\n") {
			t.Fatalf("not normal: %q", file.Text)
		}
		csd, said := SplitCSD(file)
		wantPrintable(t, said)
		for _, span := range []Span{csd.Options, csd.Orchestra, csd.Score} {
			if span.Start > span.End || span.End > len(file.Text) {
				t.Fatalf("span %d to %d", span.Start, span.End)
			}
		}
	})
}

func TestRender(t *testing.T) {
	f := &File{Name: "piece.csd", Text: "instr 1\na1\toscli .5 ; \x1b[2J\n"}
	d := Diagnostic{Pos: Pos{f, 11}, Message: `no opcode named "oscli"`, Hint: DidYouMean("oscli", []string{"oscil", "oscili", "oscils"}),
		Notes: []Note{{Pos{f, 0}, "in this instrument"}, {Message: "at 2 s"}}}
	want := `piece.csd:2:4: error: no opcode named "oscli"
    2 | a1 oscli .5 ; ` + "\ufffd" + `[2J
      |    ^^^^^ did you mean "oscili"?
piece.csd:1:1: note: in this instrument
    1 | instr 1
      | ^^^^^
    at 2 s
`
	if got := d.Render(false); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	if plain := regexp.MustCompile("\x1b\\[[0-9;]*m").ReplaceAllString(d.Render(true), ""); plain != want || d.Render(true) == want {
		t.Errorf("colour is missing or changes the text:\n%s", plain)
	}
}

func TestRenderCutsLongLines(t *testing.T) {
	f := &File{Name: "t", Text: strings.Repeat("é ", 5000) + "here" + strings.Repeat(" x", 5000)}
	lines := strings.Split(Errorf(Pos{f, 15000}, "wrong").Render(false), "\n")
	shown := []rune(lines[1])
	if at := strings.Index(lines[2], "^^^^"); len(shown) > 120 || string(shown[at:at+4]) != "here" {
		t.Errorf("got\n%s", strings.Join(lines, "\n"))
	}
}

func TestSuggest(t *testing.T) {
	names := []string{"asig", "aenv", "linseg", "linen", "a", "reverbsc"}
	for name, want := range map[string]string{"asgi": "asig", "LINSEG": "linseg", "revrbs": "reverbsc", "b": "", "pluck": ""} {
		if got := Suggest(name, names); got != want {
			t.Errorf("%s: got %q, want %q", name, got, want)
		}
	}
}
