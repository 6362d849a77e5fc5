package batch

import (
	"os"
	"strings"
	"testing"
)

func TestOverlappingBatchesKeepEveryEntry(t *testing.T) {
	long := sweptBatch(t, 5)
	names := []string{"z", "a"}
	long.Report = func(Result) {
		if len(names) > 0 {
			short := *long
			short.Pieces, short.Report, names = []Piece{{names[0], []string{"p.csd"}}}, func(Result) {}, names[1:]
			if _, err := short.Run(t.Context()); err != nil {
				t.Error(err)
			}
		}
	}
	requireRun(t, long, 5)
	data, _ := os.ReadFile("out/manifest.jsonl")
	files, _ := os.ReadDir("out")
	if text := string(data); strings.Count(text, "\n") != 15 || len(files) != 16 || !strings.HasPrefix(text, `{"format":1,"name":"a_LEVEL=1"`) {
		t.Errorf("%d files, and this manifest:\n%s", len(files), text)
	}
}
