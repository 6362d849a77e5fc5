package reference

import (
	"errors"
	"flag"
	"os"
	"slices"
	"testing"

	"github.com/fmrender/fmrender/internal/builtin"
	_ "github.com/fmrender/fmrender/ugens/all"
)

var update = flag.Bool("update", false, "write the pages under docs")

func TestPagesAreCurrent(t *testing.T) {
	const docs = "../../../docs/"
	pages := Pages(Vocabulary())
	if *update {
		if err := errors.Join(os.RemoveAll(docs+"opcodes"), os.Mkdir(docs+"opcodes", 0o755)); err != nil {
			t.Fatal(err)
		}
	}
	for name, want := range pages {
		if *update {
			if err := os.WriteFile(docs+name, []byte(want), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if got, _ := os.ReadFile(docs + name); string(got) != want {
			t.Errorf("docs/%s is stale; run: go test ./internal/command/reference -update", name)
		}
	}
	if files, _ := os.ReadDir(docs + "opcodes"); len(files) != len(pages)-2 {
		t.Errorf("docs/opcodes has %d pages for %d families", len(files), len(pages)-2)
	}
}

func TestEveryParameterIsExplained(t *testing.T) {
	for _, f := range families(Vocabulary()) {
		t.Run(f.name, func(t *testing.T) {
			for _, op := range f.opcodes {
				var lacking []string
				for _, form := range op.Forms {
					results, args, _ := form.Params()
					for _, p := range slices.Concat(results, args) {
						if op.Explain(p.Name) == "" && !slices.Contains(lacking, p.Name) {
							lacking = append(lacking, p.Name)
						}
					}
				}
				if lacking != nil {
					t.Errorf("%s has no line for %v", op.Name, lacking)
				}
			}
		})
	}
}

func TestExplain(t *testing.T) {
	op := &builtin.Opcode{
		Name: "hum", Aliases: []string{"drone"}, Family: "tests", Doc: "Hums. Low.", Own: true, Example: "a1 hum 50\nout a1",
		Params: "xcps: pitch in Hz\niphs, Sname: a start",
		Forms:  []builtin.Form{{Signature: "ares <- kcps, iphs=0"}, {Signature: "<- Sname"}},
	}
	const want = "hum (tests)\n\nHums. Low. Also called drone. Not in Csound.\n\n" +
		"    ares hum kcps, iphs=0\n    hum Sname\n\n  kcps\n      pitch in Hz\n  iphs, Sname\n      a start\n\nExample:\n\n    a1 hum 50\n    out a1\n"
	if got := Explain(op); got != want {
		t.Errorf("got:\n%s", got)
	}
	registry := builtin.Registry{}
	registry.Add(op)
	if got := Search(registry, []string{"DRONE", "low"}) + Search(registry, []string{"drone", "high"}); got != "hum            Hums\n" {
		t.Errorf("found %q", got)
	}
}
