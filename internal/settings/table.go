package settings

import (
	"strings"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/engine"
)

// Group selects the flags that a command takes.
type Group uint8

// The groups.
const (
	Compile     Group = 1 << iota // the header, macros, search paths and limits
	Perform                       // input, timing, seed, excerpt
	Threads                       // -j
	Format                        // the kind of file and of sample
	Destination                   // -o, -n
	Foreign                       // Csound's flags that have no effect here
	All         = Compile | Perform | Threads | Format | Destination | Foreign
)

// flag declares one flag. A word of usage in backquotes names its value; a flag without one takes none.
// Without usage it is left out of the help, and takes a value if its name ends in "=".
type flag struct {
	group     Group
	name      string // "long" or "long,s"
	usage     string
	set       func(s *Settings, value string) error
	implied   string // the value, where it may be left out
	userOnly  bool   // not for <CsOptions>
	tolerated bool   // a command that takes the Foreign flags but not this one's group accepts it, to no effect
}

func always(change func(*Settings)) func(*Settings, string) error {
	return func(s *Settings, _ string) error {
		change(s)
		return nil
	}
}

func format(name string) func(*Settings, string) error {
	return func(s *Settings, _ string) error { return setFormat(s, name) }
}

func positive(field func(*Settings) *float64) func(*Settings, string) error {
	return func(s *Settings, value string) (err error) {
		*field(s), err = parseNumber(value, 1e-9, 1e12)
		return err
	}
}

func count(field func(*Settings) *int) func(*Settings, string) error {
	return func(s *Settings, value string) error {
		n, err := parseWhole(value, 1, 1<<30)
		*field(s) = int(n)
		return err
	}
}

// keyField sets a p-field for MIDI notes. p1 to p3 are the player's, so naming one has no effect.
func keyField(field func(*engine.KeyFields) *int) func(*Settings, string) error {
	return func(s *Settings, value string) error {
		n, err := parseWhole(value, 0, 2000)
		*field(&s.Engine.MIDI.Fields) = int(n)
		return err
	}
}

func declared() []flag {
	flags := []flag{
		{group: Destination, name: "output,o", usage: "write to `FILE` (.wav, .aiff, .flac or .raw), or - for standard output", set: setOutput},
		{group: Destination, name: "nosound,n", usage: "render, but write no file", set: always(func(s *Settings) { s.NoSound = true })},
		{group: Destination, name: "plot", usage: "also draw the sound, to `FILE` (.png or .svg) or else beside the output", implied: ".png", userOnly: true, set: setPlot},

		{group: Format, name: "format", usage: "`KIND` of file, sample or both, as in flac:short (wav, aiff, flac, raw; uchar, short, 24bit, long, float, double)", set: setFormat},
		{group: Format, name: "wave,W", usage: "WAV, unless the output's extension says otherwise (the default)", set: format("wav")},
		{group: Format, name: "aiff,A", usage: "AIFF, unless the output's extension says otherwise", set: format("aiff")},
		{group: Format, name: "short,s", usage: "16-bit samples", set: format("short")},
		{group: Format, name: "24bit,3", usage: "24-bit samples (the default)", set: format("24bit")},
		{group: Format, name: "long,l", usage: "32-bit samples", set: format("long")},
		{group: Format, name: "float,f", usage: "32-bit float samples, which never clip", set: format("float")},
		{group: Format, name: "uchar,8", set: format("uchar")},
		{group: Format, name: "schar,c", set: format("schar")},
		{group: Format, name: "alaw,a", set: format("alaw")},
		{group: Format, name: "ulaw,u", set: format("ulaw")},
		{group: Format, name: "ircam,J", set: format("ircam")},
		{group: Format, name: "au", set: format("au")},
		{group: Format, name: "ogg", set: format("ogg")},
		{group: Format, name: "mpeg", set: format("mpeg")},
		{group: Format, name: "noheader", set: format("raw")},
		{group: Format, name: "dither,Z", usage: "add triangular dither to integer samples", set: always(func(s *Settings) { s.Dither = soundfile.Triangular })},
		{group: Format, name: "dither-triangular", set: always(func(s *Settings) { s.Dither = soundfile.Triangular })},
		{group: Format, name: "dither-uniform", set: always(func(s *Settings) { s.Dither = soundfile.Uniform })},
		{group: Format, name: "normalize", usage: "scale the sound to a peak of `DB` decibels", implied: "-1", set: setNormalize},
		{group: Format, name: "split", usage: "write a file for each channel: OUT-1.wav, OUT-2.wav, ...", userOnly: true, set: always(func(s *Settings) { s.Split = true })},
		{group: Format, name: "stems", usage: "also write a file for each instrument: OUT-instr-1.wav, OUT-instr-Bell.wav, ...", userOnly: true, set: always(func(s *Settings) { s.Stems = true })},
		{group: Format, name: "overwrite", usage: "let the files that the piece writes replace any that it does not read", userOnly: true, set: always(func(s *Settings) { s.Overwrite = true })},

		{group: Compile, name: "sample-rate,r", usage: "override sr with `HZ`", set: positive(func(s *Settings) *float64 { return &s.SR })},
		{group: Compile, name: "control-rate,k", usage: "override kr with `HZ`", set: setKR},
		{group: Compile, name: "ksmps", usage: "override ksmps with `N`", set: setKsmps},
		{group: Compile, name: "nchnls", usage: "override nchnls with `N`", set: count(func(s *Settings) *int { return &s.Channels })},
		{group: Compile, name: "nchnls_i", usage: "override nchnls_i with `N`", set: count(func(s *Settings) *int { return &s.InputChannels })},
		{group: Compile, name: "0dbfs", usage: "override 0dbfs with `LEVEL`", set: positive(func(s *Settings) *float64 { return &s.ZeroDBFS })},
		{group: Compile, name: "tempo,t", usage: "play the score at `BPM`, in place of its own tempo", set: setTempo},
		{group: Compile, name: "omacro", usage: "define an orchestra macro as `NAME=TEXT`; also --omacro:NAME=TEXT", set: macro(func(s *Settings) *map[string]string { return &s.OrchestraMacros })},
		{group: Compile, name: "smacro", usage: "define a score macro as `NAME=TEXT`; also --smacro:NAME=TEXT", set: macro(func(s *Settings) *map[string]string { return &s.ScoreMacros })},
		{group: Compile, name: "env", usage: "search `NAME=FOLDER` for sounds (SSDIR, SFDIR), analyses (SADIR) or includes (INCDIR); also --env:NAME=FOLDER", set: setFolder},
		{group: Compile, name: "limit", usage: "raise a limit as `NAME=VALUE`: " + strings.Join(limitNames, ", "), userOnly: true, set: setLimit},
		{group: Compile, name: "run-scripts", usage: "run the program that <CsScore bin=...> names, with all your rights", userOnly: true, set: always(func(s *Settings) { s.RunScripts = true })},
		{group: Compile, name: ignoreOptions, usage: "ignore the piece's <CsOptions>; also -+ignore_csopts=1", userOnly: true},

		{group: Perform, name: "input,i", usage: "feed the input opcodes from `FILE`, or - for standard input", set: setInput},
		{group: Compile, name: "midifile,F", usage: "play the MIDI `FILE` on the orchestra", set: func(s *Settings, name string) error {
			s.Song = name
			return nil
		}},
		{group: Compile, tolerated: true, name: "terminate-on-midi,T", usage: "end when the MIDI file does", set: always(func(s *Settings) { s.Engine.MIDI.Ends = true })},
		{group: Perform, tolerated: true, name: "midi-key", usage: "put the key of a MIDI note in p-field `N`; also -cps, -oct and -pch", set: keyField(func(f *engine.KeyFields) *int { return &f.Key })},
		{group: Perform, tolerated: true, name: "midi-key-cps=", set: keyField(func(f *engine.KeyFields) *int { return &f.Hertz })},
		{group: Perform, tolerated: true, name: "midi-key-oct=", set: keyField(func(f *engine.KeyFields) *int { return &f.Octave })},
		{group: Perform, tolerated: true, name: "midi-key-pch=", set: keyField(func(f *engine.KeyFields) *int { return &f.PitchClass })},
		{group: Perform, tolerated: true, name: "midi-velocity", usage: "put its velocity in p-field `N`; also -amp, as an amplitude", set: keyField(func(f *engine.KeyFields) *int { return &f.Velocity })},
		{group: Perform, tolerated: true, name: "midi-velocity-amp=", set: keyField(func(f *engine.KeyFields) *int { return &f.Amplitude })},
		{group: Perform, name: "strset", usage: "set a numbered string as `N=TEXT`; also --strsetN=TEXT", set: setString},
		{group: Perform, name: "timing", usage: "`MODE` exact (the default) starts notes on their frame; block rounds to control periods as Csound does", set: setTiming},
		{group: Perform, name: "sample-accurate", set: always(func(s *Settings) { s.Engine.BlockTiming = false })},
		{group: Perform, name: "seed", usage: "use `N` where the piece seeds from the clock", set: setSeed},
		{group: Perform, name: "keep-going", usage: "drop a note that fails, and warn", set: always(func(s *Settings) { s.Engine.KeepGoing = true })},
		{group: Perform, name: "as-csound", usage: "play Csound's very piece: block timing, its shared random numbers, and --keep-going", set: always(func(s *Settings) {
			s.Engine.BlockTiming, s.Engine.SharedRandom, s.Engine.KeepGoing = true, true, true
		})},
		{group: Perform, tolerated: true, name: "limiter", usage: "round the peaks off at `LEVEL`, up to 1, as Csound does; 0 for none", implied: "0.5", set: setLimiter},
		{group: Perform, name: "lockstep", usage: "run period by period on one thread: slow, and the same bytes", set: always(func(s *Settings) { s.Engine.Lockstep = true })},
		{group: Perform, name: "from", usage: "keep only what sounds from `TIME` on, in seconds or as 1:23.5", set: moment(func(s *Settings) *float64 { return &s.From })},
		{group: Perform, name: "to", usage: "stop at `TIME`", set: setEnd},
		{group: Perform, name: "solo", usage: "keep only the output of these `INSTRUMENTS`, as in 1,Bell", set: addSolo},
		{group: Threads, name: "threads,j", usage: "use `N` threads (default: all cores)", set: setThreads},
		{group: Threads, name: "num-threads=", set: setThreads},
	}
	for name := range strings.FieldsSeq(inert) {
		flags = append(flags, flag{group: Foreign, name: name})
	}
	for name := range strings.FieldsSeq(inertWithOptionalValue) {
		flags = append(flags, flag{group: Foreign, name: name, implied: "1"})
	}
	for _, r := range refused {
		flags = append(flags, flag{group: Foreign, name: r.name, implied: r.implied, set: always(func(s *Settings) { s.cannot(r.name, r.why) })})
	}
	return flags
}

const ignoreOptions = "ignore-csoptions"

// Csound's flags for displays, messages, buffers and devices.
const (
	inert = `nodisplays,d asciidisplay,g postscriptdisplay,G displays verbose,v messagelevel=,m messageolevel= m-amps= m-range=
		m-warnings= m-raw= m-dB= m-colours= m-benchmarks= csd-line-nums= iobufsamps=,b hardwarebufsamps=,B nopeaks,K rewrite,R notify,N
		defer-gen1,D midi-device=,M midi-out-device=,Q score-in=,L realtime use-system-sr fftlib= vbr vbr-quality= udp-echo aft-zero daemon port= old-parser
		new-parser expression-opt no-expression-opt no-default-paths opcode-lib= opcode-dir= opcode-omit= logfile=,O module-option=`
	inertWithOptionalValue = "heartbeat,H sched keep-sorted-score simple-sorted-score"
)

// refused are Csound's flags that would change the result, and cannot be honoured.
var refused = []struct{ name, implied, why string }{
	{"midioutfile=", "", "MIDI output (--midioutfile) is not supported"},
	{"extract-score=,x", "", "score extracts (-x) are not supported; use --from, --to and --solo"},
	{"i-only,I", "", "init-only runs (-I) are not supported; use fmrender check"},
	{"syntax-check-only", "", "--syntax-check-only is not supported; use fmrender check"},
	{"list-opcodes,z", "1", "Csound's list of opcodes (-z) is not supported; use fmrender opcodes"},
	{"orc", "", "--orc is not supported; give a score, if only  f0 SECONDS"},
	{"cscore,C", "", "Cscore (-C) is not supported"},
	{"utility=,U", "", "Csound's utilities (-U) are not supported"},
	{"sine-size=", "", "--sine-size is not supported; the built-in sine has 16384 points"},
}
