package reference

import (
	"flag"
	"os"
	"testing"

	"github.com/fmrender/fmrender/internal/ugens"
	_ "github.com/fmrender/fmrender/internal/ugens/all"
)

var update = flag.Bool("update", false, "write docs/opcodes.md")

func TestPageIsCurrent(t *testing.T) {
	const path = "../../docs/opcodes.md"
	want := Markdown(Vocabulary())
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, _ := os.ReadFile(path); string(got) != want {
		t.Error("docs/opcodes.md is stale; run: go test ./internal/reference -update")
	}
}

func TestExplain(t *testing.T) {
	op := &ugens.Opcode{
		Name: "hum", Aliases: []string{"drone"}, Family: "tests", Doc: "Hums. Low.", Own: true, Example: "a1 hum 50\nout a1",
		Forms: []ugens.Form{{Signature: "ares <- kcps, iphs=0"}, {Signature: "<- Sname"}},
	}
	const want = "hum (tests)\n\nHums. Low. Also called drone. Not in Csound.\n\n" +
		"    ares hum kcps, iphs=0\n    hum Sname\n\nExample:\n\n    a1 hum 50\n    out a1\n"
	if got := Explain(op); got != want {
		t.Errorf("got:\n%s", got)
	}
	registry := ugens.Registry{}
	registry.Add(op)
	if got := Search(registry, []string{"DRONE", "low"}) + Search(registry, []string{"drone", "high"}); got != "hum            Hums\n" {
		t.Errorf("found %q", got)
	}
}
