package piece

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/internal/settings"
)

func TestNamedFindsFilesThatAreNeverOpened(t *testing.T) {
	for _, c := range []struct{ body, score, want string }{
		{`a1 diskin2 "kick.wav"`, "", "kick.wav"},
		{`a1 diskin2 "Kit\\SNARE.wav"`, "", "Kit/snare.wav"},
		{`a1 diskin2 "far.wav"`, "", "ss/far.wav"},
		{`a1 Deep 3`, "", "deep.wav"},
		{"Sname = p4\na1 diskin2 Sname", `i1 9 1 "kick.wav"`, "kick.wav"},
		{"", `f1 9 0 1 "kick.wav" 0 0 0`, "kick.wav"},
		{"", `f1 9 0 -1 2 0 0 0`, "soundin.2"},
		{"i1 ftgen 0, 0, 0, 1, 2, 0, 0, 0", "", "soundin.2"},
		{"a1 soundin 1", "", "soundin.1"},
		{"a1 soundin p4", "", "soundin.1 soundin.2"},
		{`a1 diskin2 sprintf("take%02d.wav", p4)`, "", "take07.wav"},
		{`a1 diskin2 sprintf("%s/%s.wav", "Kit", strget(p4))`, `i1 9 1 "snare"`, "Kit/snare.wav"},
		{`a1 diskin2 strcat("kick", ".wav")`, "", "kick.wav"},
		{"a1 diskin2 \"kick.wav\"\na2 oscli 1, 2", "", "kick.wav"},
		{"a1 diskin2 \"kick.wav\"\nk1 midic7 1, 0, 1", "", "kick.wav"},
		{"a1 oscili 1, 2 ; \"kick.wav\"\nprints sprintf(\"%s %d\", \"kick\", 1)", "f1 0 8 10 1", ""},
	} {
		orchestra := "instr 1\n" + c.body + "\nendin\n"
		if strings.Contains(c.body, "Deep") {
			orchestra = "opcode Deep, a, i\nin xin\nif in > 0 then\na1 Deep in - 1\nelse\na1 diskin2 \"deep.wav\"\nendif\nxout a1\nendop\n" + orchestra
		}
		files := folder("p.orc", orchestra, "p.sco", c.score)
		for name := range strings.FieldsSeq("kick.wav Kit/snare.wav ss/far.wav deep.wav soundin.1 soundin.2 take07.wav takes.wav p.wav") {
			files[name] = files["p.sco"]
		}
		p, _ := OpenFS(files, "p.orc")
		named := p.Named(settings.Settings{Folders: map[string][]string{"SSDIR": {"ss"}}})
		if got := filepath.ToSlash(strings.Join(named, " ")); got != strings.TrimSpace("p.orc p.sco "+c.want) {
			t.Errorf("%s / %s names %s, want %s", c.body, c.score, got, c.want)
		}
		if missed := p.Files.Missed(); slices.ContainsFunc(missed, func(path string) bool { return path != "p.sco" }) {
			t.Errorf("%s: the search is on record: %v", c.body, missed)
		}
	}
}
