package settings

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/engine"
	"github.com/fmrender/fmrender/internal/source"
)

func record(line string) (*Flags, error) {
	var flags Flags
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.Bind(set, All)
	if err := set.Parse(Translate(strings.Fields(line))); err != nil {
		return nil, err
	}
	return &flags, flags.Check()
}

func resolve(t *testing.T, options, line string) (Settings, source.Diagnostics) {
	t.Helper()
	flags, err := record(line)
	if err != nil {
		t.Fatalf("%s: %v", line, err)
	}
	return flags.Resolve(source.Whole("piece.csd", options))
}

func TestSpellingsMeanTheSameInBothPlaces(t *testing.T) {
	for line, want := range map[string]Settings{
		"-odac -m0d -+rtaudio=jack -b 64 -B256 -H3 -M0 -Ma --sched": {Output: "dac"},
		"-RWdfo out.wav":               {Output: "out.wav", Encoding: soundfile.Float32},
		"-dm0As -r48000Z -j2":          {Container: soundfile.AIFF, Encoding: soundfile.Int16, SR: 48000, Dither: soundfile.Triangular, Engine: engine.Options{Threads: 2}},
		"--format=flac:short -3":       {Container: soundfile.FLAC},
		"-k100 --ksmps=8 --0dbfs=1":    {Ksmps: 8, ZeroDBFS: 1},
		"--nchnls 4 -t 90 -iin.wav -n": {Channels: 4, Tempo: 90, Input: "in.wav", NoSound: true},
		"--omacro:A=1=2 --smacro:B=x":  {OrchestraMacros: map[string]string{"A": "1=2"}, ScoreMacros: map[string]string{"B": "x"}},
		"--strset7=a --timing=block":   {Engine: engine.Options{Strings: map[int]string{7: "a"}, BlockTiming: true}},
		"-+skip_seconds=2 --to 1:01.5": {From: 2, To: 61.5},
		"--normalize=-20dB --solo 1,B": {Normalize: 0.1, Solo: []string{"1", "B"}},
	} {
		for _, place := range [][2]string{{line, ""}, {"", line}} {
			got, said := resolve(t, place[0], place[1])
			got.Folders, got.OutputPos = nil, source.Pos{}
			if !reflect.DeepEqual(got, want) || len(said) > 0 {
				t.Errorf("%q: got %+v; %v", place, got, said)
			}
		}
	}
}

func TestCommandLineWins(t *testing.T) {
	t.Setenv("SSDIR", "a")
	const options = "; comment -f\n# -A\n-o \"my piece.wav\" -n -s;-l\n/* -r 1 */ -r 8000 --env:SSDIR+=b --ogg // -k 1\n csound x.orc"
	s, said := resolve(t, options, "")
	if s.Output != "my piece.wav" || s.OutputPos.String() != "piece.csd:3:1" || !s.NoSound || s.Encoding != soundfile.Int16 || s.KR != 0 || len(said) != 1 {
		t.Errorf("alone: %+v; %v", s, said)
	}
	s, said = resolve(t, options, "-o x -fW --env:SSDIR+=c")
	if s.Output != "x" || s.OutputPos.File != nil || s.NoSound || s.Encoding != soundfile.Float32 || s.SR != 8000 || len(said) != 0 ||
		!slices.Equal(s.Folders["SSDIR"], []string{"a", "b", "c"}) {
		t.Errorf("overridden: %+v; %v", s, said)
	}
	if s, _ = resolve(t, options, "-+ignore_csopts=1"); s.SR != 0 {
		t.Errorf("ignored: %+v", s)
	}
}

func TestPieceHasNoPrivileges(t *testing.T) {
	s, said := resolve(t, "--limit memory=99999 --env:SFDIR=/elsewhere --what", "")
	if s.Engine.Limits.Memory != 0 || s.OutputFolder != "" || len(said) != 2 || said.Failed() {
		t.Errorf("%+v; %v", s, said)
	}
	if _, said = resolve(t, "-d\n -r fast", ""); !said.Failed() || said[0].Pos.String() != "piece.csd:2:2" {
		t.Errorf("a bad value gives %v", said)
	}
}

func TestBadCommandLines(t *testing.T) {
	for line, want := range map[string]string{
		"-r 44,1": "decimal point", "--ksmps=1.5": "whole", "--timing=fast": "exact or block", "--limit size=1": "seconds",
		"--from 2 --to 1": "after", "--format=ogg": "cannot be written", "--midioutfile=x.mid": "MIDI", "--split -o -": "several files", "-r0": "above 0",
	} {
		if _, err := record(line); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", line, err)
		}
	}
}

func FuzzCsOptions(f *testing.F) {
	f.Add("-odac -m0d \"a b\" ; c\n/* */ --omacro:X=Y -+a=b --strset1=x -h -o")
	f.Fuzz(func(t *testing.T, text string) {
		s, _ := OfPiece(source.Whole("piece.csd", text))
		if s.Engine.Limits != (engine.Limits{}) || s.OutputFolder != "" || s.Split || s.Output != "" && s.OutputPos.File == nil {
			t.Fatalf("a piece has set %+v", s)
		}
	})
}
