package engine_test

import (
	"go/build"
	"strings"
	"testing"
)

// Go refuses a cycle of imports. So as long as the scheduler imports what workers run, none of that can name it.
func TestWorkersLiveBelowTheScheduler(t *testing.T) {
	scheduler, err := build.ImportDir(".", 0)
	if err != nil {
		t.Fatal(err)
	}
	imports := strings.Join(scheduler.Imports, " ") + " "
	for _, below := range []string{"mix", "order", "stretch", "voice"} {
		if !strings.Contains(imports, "/internal/engine/"+below+" ") {
			t.Errorf("the scheduler no longer imports %s, so that package could import it", below)
		}
	}
}
