package sample

import (
	"github.com/fmrender/fmrender/internal/ugens"
	"github.com/fmrender/fmrender/internal/ugens/recording"
)

func init() {
	ugens.Declare(
		fileFact("filelen", "Returns the length of a sound file in seconds.",
			func(r *recording.Recording) float64 { return float64(r.Frames) / r.Rate }),
		fileFact("filenchnls", "Returns the number of channels of a sound file.",
			func(r *recording.Recording) float64 { return float64(r.Channels) }),
		fileFact("filesr", "Returns the sample rate of a sound file.",
			func(r *recording.Recording) float64 { return r.Rate }),
		ugens.Opcode{
			Name: "filevalid", Family: family,
			Doc:     "Returns 1 if a file can be found and opened, and otherwise 0.",
			Example: "ifound filevalid \"example.wav\"\nout poscil:a(0.3, 220 + 220 * ifound)",
			Forms: []ugens.Form{
				{Signature: "ires <- Tfile", Once: func(c *ugens.Init) error {
					c.Set(0, exists(c.Host, recording.FileName(c, 0)))
					return nil
				}},
				{Signature: "kres <- Tfile", New: ugens.New[filevalid], Effects: ugens.Stepped},
			},
		})
}

func fileFact(name, doc string, fact func(*recording.Recording) float64) ugens.Opcode {
	return ugens.Opcode{
		Name: name, Family: family, Doc: doc + " A file without a header is an error, whatever iallowraw says.",
		Example: "ifact " + name + " \"example.wav\"\nout poscil:a(0.3, 200 * log(2 + ifact))",
		Forms: []ugens.Form{{Signature: "ires <- Tfile, iallowraw=1", Once: func(c *ugens.Init) error {
			r, err := recording.Inspect(c, recording.FileName(c, 0))
			if err == nil {
				c.Set(0, fact(r))
			}
			return err
		}}},
	}
}

func exists(host ugens.Host, name string) float64 {
	file, err := host.Open(name)
	if err != nil {
		return 0
	}
	_ = file.Close() // it was only opened
	return 1
}

// filevalid looks for the file again whenever its name changes.
type filevalid struct {
	host  ugens.Host
	name  string
	found float64
}

func (f *filevalid) Init(c *ugens.Init) error {
	f.host, f.name = c.Host, recording.FileName(c, 0)
	f.found = exists(f.host, f.name)
	return nil
}

func (f *filevalid) Process(b *ugens.Block) {
	if text := b.Args[0].Object; b.Args[0].Type.Kind == ugens.S && text.Text != f.name {
		f.name, f.found = text.Text, exists(f.host, text.Text)
	}
	b.Out(0)[0] = f.found
}
