package bus

import (
	"github.com/fmrender/fmrender/internal/builtin"
	"github.com/fmrender/fmrender/ugens"
)

func init() {
	const params = "kfirst: the zak audio location of the first channel"
	builtin.Declare(builtin.Opcode{
		Name: "outz", Family: "output", Params: params, Doc: "Adds a run of zak audio locations to the output channels, one to each.",
		Example: "zakinit 4, 1\ninstr 1\nzaw oscili:a(.3, 440), 1\noutz 1\nendin",
		Forms:   []builtin.Form{{Signature: "<- kfirst", Effects: builtin.UsesBus, New: ugens.New[zakChannels]}},
	}, builtin.Opcode{
		Name: "inz", Family: "sound files", Params: params, Doc: "Writes the channels of the input file to a run of zak audio locations, one to each.",
		Example: "zakinit 4, 1\ninstr 1\ninz 1\nout zar:a(1) + oscili:a(.1, 440)\nendin",
		Forms:   []builtin.Form{{Signature: "<- kfirst", Effects: builtin.UsesBus, New: func() ugens.Unit { return &zakChannels{inward: true} }}},
	})
}

// zakChannels copies between the zak space and the input or the output.
type zakChannels struct {
	inward    bool
	channels  []builtin.Port
	locations []locations[builtin.Port]
}

func (z *zakChannels) Init(c *ugens.Init) error {
	access := builtin.Reads
	if z.inward {
		z.channels, access = channels(c, z.channels, builtin.Input, c.InputChannels, builtin.Reads), builtin.Writes
	} else {
		z.channels = channels(c, z.channels, builtin.Output, c.Channels, builtin.Adds)
	}
	z.locations = make([]locations[builtin.Port], len(z.channels))
	for i := range z.locations {
		z.locations[i].bias = float64(i)
		if err := openAudio(&z.locations[i], c, 0, access); err != nil {
			return err
		}
	}
	return nil
}

func (z *zakChannels) Process(b *ugens.Block) {
	for i, channel := range z.channels {
		z.locations[i].use(b, func(location builtin.Port) {
			if x := frameTemp(b, 0); z.inward {
				channel.Read(b, x)
				location.Write(b, x)
			} else {
				location.Read(b, x)
				channel.Add(b, x)
			}
		})
	}
}
