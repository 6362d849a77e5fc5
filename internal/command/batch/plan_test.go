package batch

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestParseSweep(t *testing.T) {
	for text, want := range map[string]string{
		"X=1, 2,3":              "1 2 3",
		"X=0:0.5:0.1":           "0 0.1 0.2 0.3 0.4 0.5",
		"X=0:1:.4":              "0 0.4 0.8",
		"X=1:-1":                "1 0 -1",
		"X=1e3:3e3:1e3,7":       "1000 2000 3000 7",
		"X=08:010":              "8 9 10",
		`X="a,b",max(1,2),8.00`: `"a,b" max(1,2) 8.00`,
		"X":                     "write it as",
		"1X=2":                  "cannot name a macro",
		"X=1,,2":                "a value is empty",
		"X=1,0:2":               "1 comes twice",
		"X=0:1:0":               "is 0",
		"X=0:1:-1":              "leads away",
		"X=a:b":                 "is no range",
		"X=0:1e9":               "more than 1000000 values",
	} {
		s, err := ParseSweep(text)
		if got := strings.Join(s.Values, " "); err == nil && got != want || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %q, %v; want %q", text, got, err, want)
		}
	}
}

func FuzzParseSweep(f *testing.F) {
	for _, seed := range []string{"A=1,2", "b_2=-1:1:.25,+3,007", `F="../a b.wav","a/b.wav",a,A,/,\,.`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		s, err := ParseSweep(text)
		if err != nil || len(s.Values) > 1000 {
			return
		}
		seen := map[string]bool{}
		for i, label := range s.labels {
			if seen[strings.ToLower(label)] || label == "" || strings.ContainsAny(label, `/\:*?"<>|_= `) {
				t.Errorf("the label %q is taken or unsafe", label)
			}
			if _, err := json.Marshal(parameter(s.Values[i])); err != nil {
				t.Error(err)
			}
			seen[strings.ToLower(label)] = true
		}
	})
}

func TestShardsShareOutEveryCombinationOnce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		plan, total := Plan{Pieces: []Piece{{Name: "a"}, {Name: "a_V0=1"}}}, 2
		for i, n := range rapid.SliceOfN(rapid.IntRange(1, 4), 0, 3).Draw(t, "sizes") {
			sweep, _ := ParseSweep(fmt.Sprintf("V%d=1:%d", i, n))
			plan.Sweeps, total = append(plan.Sweeps, sweep), total*n
		}
		count := rapid.IntRange(1, 7).Draw(t, "shards")
		names, settings, all := map[string]bool{}, map[string]bool{}, 0
		for index := 1; index <= count; index++ {
			plan.Shard = Shard{index, count}
			own := 0
			for position, r := range plan.renders() {
				if plan.Shard.has(position) {
					names[r.name], settings[fmt.Sprint(r.piece.Name, r.macros)] = true, true
					own++
				}
			}
			if all += own; own != plan.Len() || own < total/count || own > total/count+1 {
				t.Fatalf("shard %d has %d of %d renders, and claims %d", index, own, total, plan.Len())
			}
		}
		if all != total || len(names) != total || len(settings) != total {
			t.Fatalf("%d renders with %d names and %d settings, want %d", all, len(names), len(settings), total)
		}
	})
}

func TestFind(t *testing.T) {
	t.Chdir(t.TempDir())
	for file := range strings.FieldsSeq("a/x.csd a/y.orc a/y.sco a/y.csd a/lib.orc a/tune.sco a/.old/z.csd a/sub/x.csd b/X.csd") {
		if err := makeFolder(filepath.Dir(file)); err != nil || os.WriteFile(file, nil, 0o666) != nil {
			t.Fatal("cannot make", file)
		}
	}
	for paths, want := range map[string]string{
		"a":                    "sub/x x y.csd y.orc",
		"a a/x.csd ./a":        "sub/x x y.csd y.orc",
		"a/y.sco a/y.orc":      "y",
		"a/x.csd b/X.csd":      "a/x b/X",
		"b/X.csd a/x.csd":      "a/x b/X",
		"a/x.csd a/sub/x.csd":  "sub/x x",
		"a/lib.orc a/tune.sco": "tune",
		"q.csd Q.csd":          "Q.csd q.csd~2",
	} {
		pieces, unpaired, err := Find(strings.Fields(paths))
		var names []string
		for _, p := range pieces {
			names = append(names, p.Name)
		}
		if got := strings.Join(names, " "); got != want || err != nil {
			t.Errorf("%s gives %q, %v; want %q", paths, got, err, want)
		}
		if paths == "a" && !slices.Equal(unpaired, []string{filepath.Join("a", "lib.orc"), filepath.Join("a", "tune.sco")}) {
			t.Errorf("unpaired: %v", unpaired)
		}
	}
}
