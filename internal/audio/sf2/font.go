// Package sf2 reads SoundFont 2 files: their samples, instruments and presets. Modulators are left out.
//
// The reader is our own because the opcodes need each zone's generators as the file has them, where
// synthesizer libraries merge them by the rules of the standard.
package sf2

// Font is a SoundFont.
type Font struct {
	Data        []int16 // the points of all samples
	Samples     []Sample
	Instruments []Layers // whose zones link to Samples
	Presets     []Preset // by bank and program; their zones link to Instruments
}

// Sample is a recording. Its places count from the start of Font.Data, and need not lie within it.
type Sample struct {
	Start, End, LoopStart, LoopEnd int64
	Rate                           float64
	Key                            int // the MIDI key of its pitch
}

// Layers are the zones of an instrument or a preset.
type Layers struct {
	Name   string
	Global Zone // defaults for the others
	Zones  []Zone
}

// Preset is what a bank and a program select.
type Preset struct {
	Layers
	Bank, Program int
}

// Zone is a sample or an instrument, with the generators that say how and when it is played.
type Zone struct {
	Link                 int
	generators, defaults []byte // records of a number and an amount
}

// Generator is the number of a setting, as in section 8.1.2 of the standard.
type Generator uint16

// The generators that the opcodes use.
const (
	StartOffset           Generator = 0 // points; a coarse offset counts 32768 of them
	EndOffset             Generator = 1
	LoopStartOffset       Generator = 2
	LoopEndOffset         Generator = 3
	StartCoarseOffset     Generator = 4
	EndCoarseOffset       Generator = 12
	Pan                   Generator = 17 // from -500 to 500
	Attack                Generator = 34 // 1200 log2 of seconds
	Decay                 Generator = 36
	Sustain               Generator = 37
	Instrument            Generator = 41
	KeyRange              Generator = 43
	VelocityRange         Generator = 44
	LoopStartCoarseOffset Generator = 45
	Attenuation           Generator = 48 // centibels
	LoopEndCoarseOffset   Generator = 50
	CoarseTune            Generator = 51 // semitones
	FineTune              Generator = 52 // cents
	SampleID              Generator = 53
	SampleModes           Generator = 54 // odd for a loop
	ScaleTuning           Generator = 56 // cents a key
	RootKey               Generator = 58
)

func (z *Zone) find(g Generator) (amount int, given bool) {
	for _, records := range [][]byte{z.generators, z.defaults} {
		for at := len(records) - generatorSize; at >= 0; at -= generatorSize { // the last counts
			if Generator(le.Uint16(records[at:])) == g {
				return int(int16(le.Uint16(records[at+2:]))), true
			}
		}
	}
	return 0, false
}

// Has reports whether the zone gives a generator.
func (z *Zone) Has(g Generator) bool {
	_, given := z.find(g)
	return given
}

// Amount returns the value of a generator, or otherwise if the zone does not give it.
func (z *Zone) Amount(g Generator, otherwise int) int {
	if amount, given := z.find(g); given {
		return amount
	}
	return otherwise
}

// Covers reports whether a key or a velocity lies in the zone's range g.
func (z *Zone) Covers(g Generator, value int) bool {
	ends := z.Amount(g, 127<<8)
	return ends&0xff <= value && value <= ends>>8&0xff
}

// Over returns the zone with the generators that it lacks taken from defaults.
func (z *Zone) Over(defaults *Zone) Zone {
	return Zone{Link: z.Link, generators: z.generators, defaults: defaults.generators}
}
