package piece

import (
	"io"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/fmrender/fmrender/internal/settings"
)

func folder(namesAndTexts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for pair := range slices.Chunk(namesAndTexts, 2) {
		files[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return files
}

const (
	orchestraText = "instr 1\nendin\n"
	csdText       = "<CsoundSynthesizer>\n<CsInstruments>\n" + orchestraText + "</CsInstruments>\n<CsScore>\ni1 0 1\n</CsScore>\n</CsoundSynthesizer>\n"
)

func TestPartsAreRecognised(t *testing.T) {
	files := folder("a.ORC", orchestraText, "A.sco", "i1 0 2", "b.csd", csdText, "b.txt", csdText, "orc", orchestraText, "notes", "i1 0 3", "c.orc", "")
	for names, want := range map[string]float64{
		"a.ORC A.sco": 2, "A.sco a.ORC": 2, "a.ORC": 2, "A.sco": 2, "b.csd": 1, "b.txt": 1, "b.csd A.sco": 2, "orc notes": 3, "notes orc": 3,
	} {
		p, said := OpenFS(files, strings.Fields(names)...)
		if len(said) > 0 {
			t.Errorf("%s: %v", names, said)
			continue
		}
		if c, said := p.Compile(settings.Settings{}, nil); c == nil || c.Seconds() != want {
			t.Errorf("%s does not give a score of %g s: %v", names, want, said)
		}
	}
	for names, want := range map[string]string{"c.orc": "needs a score", "b.csd a.ORC": "orchestra of its own", "b.csd b.txt": "one piece", "d.csd": "no file"} {
		if _, said := OpenFS(files, strings.Fields(names)...); !strings.Contains(said.Error(), want) {
			t.Errorf("%s: got %q", names, said)
		}
	}
}

func TestSearchOrderAndRecord(t *testing.T) {
	embedded := strings.Replace(csdText, "<CsScore>", "<CsFileB filename=one>\naW5zaWRl\n</CsFileB>\n<CsScore>", 1)
	p, _ := OpenFS(folder("home/p.csd", embedded, "home/one", "home", "home/two", "home", "two", "working", "three", "working",
		"ss/three", "ss", "ss/sub/FOUR", "ss", "sf/sub/four", "sf"), "home/p.csd")
	s := search{p.Files, "home", map[string][]string{"SSDIR": {"ss"}, "SFDIR": {"sf"}}}
	for name, want := range map[string]string{"one": "inside", "two": "home", "three": "working", `sub\four`: "ss"} {
		file, err := s.sound(name)
		if err != nil {
			t.Fatal(err)
		}
		if got, _ := io.ReadAll(file); string(got) != want {
			t.Errorf("%s comes from %q, want %q", name, got, want)
		}
	}
	if got := filepath.ToSlash(strings.Join(p.Files.Opened(), " ")); got != "home/p.csd home/two ss/sub/FOUR three" {
		t.Errorf("opened: %s", got)
	}
	if !slices.Contains(p.Files.Missed(), filepath.Join("home", "three")) {
		t.Errorf("missed: %s", p.Files.Missed())
	}
}
