package soundfile

import (
	"bytes"
	"log"
	"strings"
	"testing"
)

// Every stereo mode, predictor and rate code of another encoder decodes exactly, and nothing reaches Go's log.
func TestFLACBlocksOfFFmpeg(t *testing.T) {
	var logged bytes.Buffer
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged)
	inFolderWithSource(t, 2, 9000)
	forms := []string{
		"-ar 24000 -ch_mode left_side -lpc_type fixed a.flac",
		"-ar 176400 -ch_mode right_side -compression_level 12 b.flac",
		"-ar 11025 -ch_mode mid_side -lpc_type none c.flac",
		"-ar 37000 -sample_fmt s16 -frame_size 200 d.flac",
		"-sample_fmt s32 -bits_per_raw_sample 32 -strict experimental e.flac",
	}
	ffmpeg(t, "-i source.wav "+strings.Join(forms, " "))
	for _, form := range forms {
		name := form[strings.LastIndex(form, " ")+1:]
		want := fromDoubles(ffmpeg(t, "-i "+name+" -f f64le -"), 2)
		if _, got := decoded(t, contents(t, name)); len(got[0]) != len(want[0]) || distance(got, want) != 0 {
			t.Errorf("%s: %d frames for ffmpeg's %d, or other samples", form, len(got[0]), len(want[0]))
		}
	}
	if logged.Len() > 0 {
		t.Errorf("reading has logged %q", &logged)
	}
}

// A block of two 32-bit channels at opposite ends of the scale, whose difference takes 33 bits.
func TestFLACSideChannelOf33Bits(t *testing.T) {
	header := []byte{0xff, 0xf8, 0x60, leftSide<<4 | 7<<1, 0, 15}
	w := bitWriter{out: append(header, crc8(header))}
	w.put(0, 8) // a constant
	w.put(1<<31-1, 32)
	w.put(0, 8+1)
	w.put(1<<32-1, 32)
	w.align()
	var b flacFrame
	if !b.decode(&bitReader{data: be.AppendUint16(w.out, crc16(w.out))}, 16) || b.size != 16 || b.bits != 32 || b.channels[0][15] != 1<<31-1 || b.channels[1][15] != -1<<31 {
		t.Errorf("the block is %+v", b)
	}
}

func FuzzFLACBlock(f *testing.F) {
	file := encoded(f, Format{Rate: 44100, Channels: 2, Container: FLAC}, chirps(2, 100))
	_, frames, _ := bytes.Cut(file, []byte{0xff, 0xf8})
	f.Add(append([]byte{0xff, 0xf8}, frames...))
	f.Fuzz(func(t *testing.T, data []byte) {
		var b flacFrame
		if b.decode(&bitReader{data: data}, 16) && (b.size < 1 || len(b.channels[0]) != b.size) {
			t.Errorf("a block of %d frames has %d", b.size, len(b.channels[0]))
		}
	})
}
