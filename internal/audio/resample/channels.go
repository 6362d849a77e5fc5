package resample

import (
	"fmt"
	"slices"
)

type mapper struct {
	source Source
	read   [][]float64
}

// Channels returns source with another number of channels. Mono goes to every channel, and every
// channel is averaged to mono. Otherwise channels keep their numbers: spare ones are silent, and
// surplus ones are left out.
func Channels(source Source, from, to int) Source {
	if from == to {
		return source
	}
	return &mapper{source: source, read: make([][]float64, from)}
}

// DescribeChannels says in words what Channels does, or returns "" if it changes nothing.
func DescribeChannels(from, to int) string {
	switch {
	case from == to:
		return ""
	case from == 1:
		return fmt.Sprintf("its one channel feeds all %d inputs", to)
	case to == 1:
		return fmt.Sprintf("its %d channels are averaged to the one input", from)
	case from < to:
		return fmt.Sprintf("its %d channels feed the first of the %d inputs, and the rest are silent", from, to)
	}
	return fmt.Sprintf("only the first %d of its %d channels are used", to, from)
}

func (m *mapper) Read(channels [][]float64) (int, error) {
	for c := range m.read {
		m.read[c] = slices.Grow(m.read[c][:0], len(channels[0]))[:len(channels[0])]
	}
	n, err := m.source.Read(m.read)
	for c, out := range channels {
		switch {
		case len(channels) == 1:
			average(out[:n], m.read)
		case len(m.read) == 1:
			copy(out[:n], m.read[0])
		case c < len(m.read):
			copy(out[:n], m.read[c])
		default:
			clear(out[:n])
		}
	}
	return n, err
}

func average(out []float64, channels [][]float64) {
	for i := range out {
		sum := 0.0
		for _, x := range channels {
			sum += x[i]
		}
		out[i] = sum / float64(len(channels))
	}
}
