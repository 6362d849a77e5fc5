package piecetest

import (
	"encoding/binary"
	"maps"
	"slices"
)

// FontSample is a sample of a SoundFont. Its loop counts from its own start.
type FontSample struct {
	Points                        []float64 // from -1 to 1
	Rate, Key, LoopStart, LoopEnd int
}

// FontZone holds the amounts of generators by their numbers.
type FontZone map[int]int

// FontLayers is an instrument or a preset of a SoundFont.
type FontLayers struct {
	Name          string
	Program, Bank int
	Zones         []FontZone
}

const fontGap = 46 // the silent points after each sample

// SoundFont returns the bytes of an SF2 file.
func SoundFont(samples []FontSample, instruments, presets []FontLayers) []byte {
	var points, headers []byte
	for _, s := range samples {
		at := len(points) / 2
		headers = append(headers, fontName("sample")...)
		for _, word := range []int{at, at + len(s.Points), at + s.LoopStart, at + s.LoopEnd, s.Rate} {
			headers = binary.LittleEndian.AppendUint32(headers, uint32(word))
		}
		headers = append(headers, halfWords(s.Key, 0, 1)...)
		for _, x := range append(slices.Clone(s.Points), make([]float64, fontGap)...) {
			points = append(points, halfWords(int(x*32767))...)
		}
	}
	return riffChunk("RIFF", []byte("sfbk"),
		riffChunk("LIST", []byte("INFO"), riffChunk("ifil", halfWords(2, 1))),
		riffChunk("LIST", []byte("sdta"), riffChunk("smpl", points)),
		riffChunk("LIST", []byte("pdta"), fontLevel(presets, true), fontLevel(instruments, false),
			riffChunk("shdr", headers, fontName("EOS"), make([]byte, 26))))
}

func fontLevel(all []FontLayers, presets bool) []byte {
	ids, closing := []string{"inst", "ibag", "imod", "igen"}, "EOI"
	if presets {
		ids, closing = []string{"phdr", "pbag", "pmod", "pgen"}, "EOP"
	}
	var headers, bags, generators []byte
	for _, layers := range append(slices.Clone(all), FontLayers{Name: closing, Zones: []FontZone{{0: 0}}}) {
		fields := halfWords(len(bags) / 4)
		if presets {
			fields = halfWords(layers.Program, layers.Bank, len(bags)/4, 0, 0, 0, 0, 0, 0)
		}
		headers = slices.Concat(headers, fontName(layers.Name), fields)
		for _, zone := range layers.Zones {
			bags = append(bags, halfWords(len(generators)/4, 0)...)
			for _, number := range slices.SortedFunc(maps.Keys(zone), func(a, b int) int { return generatorRank(a) - generatorRank(b) }) {
				generators = append(generators, halfWords(number, zone[number])...)
			}
		}
	}
	return slices.Concat(riffChunk(ids[0], headers), riffChunk(ids[1], bags), riffChunk(ids[2], make([]byte, 10)), riffChunk(ids[3], generators))
}

// generatorRank gives the order that the standard asks for: the ranges first, and the instrument or the sample last.
func generatorRank(number int) int {
	switch number {
	case 43, 44:
		return number - 100
	case 41, 53:
		return 100
	}
	return number
}

func fontName(name string) []byte { return append([]byte(name), make([]byte, 20-len(name))...) }

func halfWords(values ...int) (data []byte) {
	for _, v := range values {
		data = binary.LittleEndian.AppendUint16(data, uint16(v))
	}
	return data
}

func riffChunk(id string, parts ...[]byte) []byte {
	body := slices.Concat(parts...)
	return append(binary.LittleEndian.AppendUint32([]byte(id), uint32(len(body))), body...)
}
