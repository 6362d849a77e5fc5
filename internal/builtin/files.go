package builtin

import (
	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/written"
)

// FileHost reaches the files that a piece writes; Host.Open reads them back. All but List need
// UsesFiles, and all but Append serve init time and forms that declare Conducts.
type FileHost interface {
	// StartFile begins an empty file, in place of any that the piece has written under that name.
	StartFile(name string, layout written.Layout) (*written.File, error)
	// Append adds data in the order of printed text. The caller may not change data afterwards.
	Append(f *written.File, data []byte)
	// Sounds reports, at init time, whether the note with a serial has yet to end. The header never does.
	Sounds(serial int64) bool
	// OutputFormat returns the kind of file and of sample that the render itself writes.
	OutputFormat() soundfile.Format
	// List returns the names in a folder, sorted.
	List(folder string) ([]string, error)
}
