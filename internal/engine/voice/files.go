package voice

import (
	"errors"
	"fmt"
	"io"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/builtin/written"
	"github.com/fmrender/fmrender/internal/source"
)

// Addition is data on its way to a file. It counts against the memory limit until it is there.
type Addition struct {
	file   *written.File
	data   []byte
	pos    source.Pos
	memory *Budget
}

// Apply adds the data to its file.
func (a *Addition) Apply() error {
	defer a.memory.Release(int64(len(a.data)))
	if err := a.file.Append(a.data); err != nil {
		return Placed(a.pos, Fatal(err))
	}
	return nil
}

func (s *site) StartFile(name string, layout written.Layout) (*written.File, error) {
	files := s.in.voice.world.Files
	f, err := files.Start(name, layout)
	if err != nil {
		return nil, err
	}
	if !files.Keeps() {
		s.Warn("%q is not kept, since this render has no folder for files", name)
	}
	return f, nil
}

func (s *site) Append(f *written.File, data []byte) {
	v := s.in.voice
	if s.keep(float64(len(data)), "what waits to be written"); s.in.clock.Err == nil {
		s.post(Message{Addition: &Addition{f, data, s.op.Pos, &v.world.Memory}})
	}
}

func (s *site) Sounds(serial int64) bool {
	return serial == s.Serial() || s.scheduler().Sounds(serial, s.Start())
}

func (s *site) OutputFormat() soundfile.Format { return s.in.voice.world.Format }

func (s *site) List(folder string) ([]string, error) {
	if list := s.in.voice.world.List; list != nil {
		return list(folder)
	}
	return nil, fmt.Errorf("cannot list %q: this render has no access to files", folder)
}

// Open prefers what the piece has written. To see all of that as it plays, a note must not be ahead of any other.
func (s *site) Open(name string) (io.ReadSeekCloser, error) {
	w := s.in.voice.world
	if w.UsesFiles && (s.op.InReinit || s.in.inReinit) {
		s.Exclusive()
	}
	f := w.Files.Find(name)
	switch v := s.in.voice; {
	case f == nil:
		return w.openStored(name)
	case v.pass != starting && !v.Exclusive && !v.worker.Lockstep:
		return nil, errors.New("a reinit can read a file that the piece writes only if the init pass opens a file here too")
	case f.Sound && s.Sounds(f.Writer):
		// The piece can only mean a recording that was there before. Once that is opened, nothing replaces it.
		if stored, err := w.openStored(name); err == nil {
			return stored, nil
		}
	}
	s.scheduler().Deliver()
	return f.Open()
}

func (w *World) openStored(name string) (io.ReadSeekCloser, error) {
	if w.Open == nil {
		return nil, fmt.Errorf("cannot open %q: this render has no access to files", name)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.Open(name)
}
