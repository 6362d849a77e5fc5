package table

import (
	"fmt"
	"math"
	"path"
	"slices"

	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/internal/builtin/gen"
	"github.com/fmrender/fmrender/ugens"
	"github.com/fmrender/fmrender/ugens/internal/step"
)

func init() {
	builtin.Declare(builtin.Opcode{
		Name: "ftsamplebank", Family: family,
		Doc: "Loads each .wav, .aiff, .flac and .ogg file of a folder into a table, in the order of their names, as GEN01 does: scaled to a peak of 1.",
		Params: `
			xcount: the number of tables
			Sfolder: the folder, which is looked for as a sound file is
			xfirst: the number of the first table, from 1
			ktrig: loads the folder again in each period in which it is 1
			xskip: the seconds to leave out at the start; as in Csound, a fraction is dropped
			xformat: as for GEN01; 0 takes the format of each file
			xchannel: the channel to load, from 1; 0 for all`,
		Example: "gicount ftsamplebank \"bank\", 10, 0, 0, 1\ninstr 1\nout poscil:a(.3, 1, 10 + gicount - 1)\nendin",
		Forms: []builtin.Form{
			step.Once("icount <- Sfolder, ifirst, iskip, iformat, ichannel", builtin.WritesTables, func(c *step.Call) error {
				count, err := loadBank(c)
				c.Set(0, count)
				return err
			}),
			{Signature: "kcount <- Sfolder, kfirst, ktrig, kskip, kformat, kchannel", Effects: builtin.WritesTables, New: ugens.New[sampleBank]},
		},
	})
}

// loadBank takes the skip, the format and the channel from the last three arguments.
func loadBank(c *step.Call) (count float64, err error) {
	folder, first, last := c.Text(0), math.Floor(c.Float(1)), len(c.Args)-1
	if !(first >= 1) {
		return 0, fmt.Errorf("the first table is number %g, but must be 1 or more", c.Float(1))
	}
	names, err := c.List(folder)
	if err != nil {
		return 0, err
	}
	for _, name := range names {
		if !slices.Contains([]string{".wav", ".aiff", ".flac", ".ogg"}, path.Ext(name)) {
			continue
		}
		t, err := gen.Build(c.Host, builtin.Fields{
			P:       []float64{first + count, 0, 0, 1, math.NaN(), math.Trunc(c.Float(last - 2)), c.Float(last - 1), c.Float(last)},
			Strings: []string{4: folder + "/" + name, 7: ""},
		})
		if err == nil {
			_, err = c.PutTable(t, false)
		}
		if err != nil {
			return 0, err
		}
		count++
	}
	return count, nil
}

type sampleBank struct {
	call  step.Call
	count float64
}

func (s *sampleBank) Init(c *ugens.Init) (err error) {
	if s.call.Start(c); c.Float(1) != 0 { // a signal may have no value yet
		s.count, err = loadBank(&s.call)
	}
	return err
}

func (s *sampleBank) Process(b *ugens.Block) {
	s.call.Play(b, func(c *step.Call) (err error) {
		if c.Float(2) == 1 {
			s.count, err = loadBank(c)
		}
		c.Set(0, s.count)
		return err
	})
}
