package render_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fmrender/fmrender/render"
)

func TestFilesGoOnlyToTheFolder(t *testing.T) {
	piece := compile(t, "instr 1\n fprints \"log.txt\", \"%d\", p4\nendin", "i1 0 .01 7", render.Config{})
	t.Chdir(t.TempDir())
	_, result, err := piece.Frames(t.Context(), render.Options{})
	if left, _ := os.ReadDir("."); err != nil || len(left) > 0 || len(result.Warnings) != 1 {
		t.Errorf("without a folder: %v, the files %v and the warnings %v", err, left, result.Warnings)
	}
	options := render.Options{Folder: t.TempDir()}
	_, _, err = piece.Frames(t.Context(), options)
	if text, _ := os.ReadFile(filepath.Join(options.Folder, "log.txt")); err != nil || string(text) != "7" {
		t.Errorf("with a folder: %v, and the text %q", err, text)
	}
	if _, _, err = piece.Frames(t.Context(), options); err == nil || !strings.Contains(err.Error(), "it exists") {
		t.Errorf("a second render must not replace the text, but gives %v", err)
	}
}
