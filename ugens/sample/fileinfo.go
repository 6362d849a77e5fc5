package sample

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/recording"
	"github.com/fmrender/fmrender/internal/wire"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	builtin.Declare(
		fileFact("filelen", "Returns the length of a sound file in seconds.", "the length in seconds",
			func(r *recording.Recording) float64 { return float64(r.Frames) / r.Rate }),
		fileFact("filenchnls", "Returns the number of channels of a sound file.", "the number of channels",
			func(r *recording.Recording) float64 { return float64(r.Channels) }),
		fileFact("filesr", "Returns the sample rate of a sound file.", "the sample rate in Hz",
			func(r *recording.Recording) float64 { return r.Rate }),
		builtin.Opcode{
			Name: "filevalid", Family: family,
			Doc:     "Returns 1 if a file can be found and opened, and otherwise 0.",
			Params:  "xres: 1 or 0\n" + fileParam,
			Example: "ifound filevalid \"example.wav\"\nout poscil:a(0.3, 220 + 220 * ifound)",
			Forms: []builtin.Form{
				{Signature: "ires <- Tfile", Once: func(c *ugens.Init) error {
					c.Set(0, exists(builtin.HostOf(c), recording.FileName(c, 0)))
					return nil
				}},
				{Signature: "kres <- Tfile", New: ugens.New[filevalid], Effects: builtin.Stepped},
			},
		})
}

func fileFact(name, doc, result string, fact func(*recording.Recording) float64) builtin.Opcode {
	return builtin.Opcode{
		Name: name, Family: family, Doc: doc + " A file without a header is an error, whatever iallowraw says.",
		Params:  "ires: " + result + "\n" + fileParam + "\niallowraw: has no effect",
		Example: "ifact " + name + " \"example.wav\"\nout poscil:a(0.3, 200 * log(2 + ifact))",
		Forms: []builtin.Form{{Signature: "ires <- Tfile, iallowraw=1", Once: func(c *ugens.Init) error {
			r, err := recording.Inspect(c, recording.FileName(c, 0))
			if err == nil {
				c.Set(0, fact(r))
			}
			return err
		}}},
	}
}

func exists(host builtin.Host, name string) float64 {
	file, err := host.Open(name)
	if err != nil {
		return 0
	}
	_ = file.Close() // it was only opened
	return 1
}

// filevalid looks for the file again whenever its name changes.
type filevalid struct {
	host  builtin.Host
	name  string
	found float64
}

func (f *filevalid) Init(c *ugens.Init) error {
	f.host, f.name = builtin.HostOf(c), recording.FileName(c, 0)
	f.found = exists(f.host, f.name)
	return nil
}

func (f *filevalid) Process(b *ugens.Block) {
	if text := builtin.Wires(b).Args[0].Object; builtin.Wires(b).Args[0].Type.Kind == wire.S && text.Text != f.name {
		f.name, f.found = text.Text, exists(f.host, text.Text)
	}
	b.Out(0)[0] = f.found
}
