package settings

import (
	"errors"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fmrender/fmrender/internal/audio/soundfile"
	"github.com/fmrender/fmrender/internal/source"
)

// Flags records the flags that the user gives. The zero value holds none.
type Flags struct {
	given []assignment
}

type assignment struct {
	flag  *flag
	value string
}

func (a assignment) apply(s *Settings) error {
	if a.flag.set == nil {
		return nil
	}
	return a.flag.set(s, a.value)
}

// recorder is the pflag.Value of one flag.
type recorder struct {
	flags    *Flags
	flag     *flag
	isSwitch bool
}

func (r recorder) String() string { return "" }

func (r recorder) Type() string {
	if r.isSwitch {
		return "bool"
	}
	return "string"
}

func (r recorder) Set(value string) error {
	if r.isSwitch && value != "true" {
		return errors.New("it takes no value")
	}
	a := assignment{r.flag, value}
	r.flags.given = append(r.flags.given, a)
	return a.apply(&Settings{})
}

// Bind adds the flags of some groups to a command's set. Arguments pass through Translate before it parses them.
func (f *Flags) Bind(set *pflag.FlagSet, groups Group) {
	flags := declared()
	for i := range flags {
		d := &flags[i]
		inert := d.group&groups == 0
		if inert && (!d.tolerated || groups&Foreign == 0) {
			continue
		}
		if inert {
			d.set = nil
		}
		long, short, _ := strings.Cut(d.name, ",")
		long, takesValue := strings.CutSuffix(long, "=")
		isSwitch := !takesValue && d.implied == "" && !strings.Contains(d.usage, "`")
		bound := set.VarPF(recorder{f, d, isSwitch}, long, short, d.usage)
		bound.Hidden, bound.NoOptDefVal = d.usage == "" || inert, d.implied
		if isSwitch {
			bound.NoOptDefVal = "true"
		}
	}
}

// Check reports flags that cannot be honoured, or not together.
func (f *Flags) Check() error {
	var s Settings
	f.applyTo(&s)
	named, _ := soundfile.ContainerOf(s.Output)
	switch {
	case len(s.unmet) > 0:
		return errors.New(s.unmet[slices.Min(slices.Collect(maps.Keys(s.unmet)))].Hint)
	case s.To > 0 && s.To <= s.From:
		return errors.New("--to must lie after --from")
	case s.Stems && (s.Output == "-" || s.NoSound):
		return errors.New("--stems writes several files, so it cannot go with -n or -o -")
	case s.Split && s.Output == "-":
		return errors.New("--split writes several files, so it cannot go with -o -")
	case s.Plot != "" && (s.NoSound || s.Output == "-" || s.Container == soundfile.Raw || named == soundfile.Raw):
		return errors.New("--plot draws the sound file, so it cannot go with -n, -o - or raw samples")
	}
	return nil
}

func (f *Flags) applyTo(s *Settings) {
	for _, a := range f.given {
		_ = a.apply(s) // each was tried when it was recorded
	}
}

func (f *Flags) has(name string) bool {
	return slices.ContainsFunc(f.given, func(a assignment) bool { return a.flag.name == name })
}

// Resolve returns the settings of a piece: the search paths of the environment, then the piece's
// <CsOptions>, then the recorded flags. Each call gives settings of their own, free to change.
func (f *Flags) Resolve(options source.Span) (Settings, source.Diagnostics) {
	var s Settings
	for _, name := range []string{"SSDIR", "SFDIR", "SADIR", "INCDIR"} {
		put(&s.Folders, name, splitFolders(os.Getenv(name)))
	}
	if f.has(ignoreOptions) {
		options = source.Span{}
	}
	said := s.readOptions(options)
	f.applyTo(&s)
	return s, append(said, s.warnOfUnmet()...)
}

// Translate rewrites the spellings that only Csound knows as ordinary flags.
func Translate(args []string) []string {
	var out []string
	for i, arg := range args {
		if arg == "--" {
			return append(out, args[i:]...)
		}
		if i > 0 && isOptionalValue(args[i-1], arg) {
			out[len(out)-1] += "=" + arg
			continue
		}
		out = append(out, translate(arg)...)
	}
	return out
}

// isOptionalValue reports whether arg belongs to the flag before it, which can also stand alone.
func isOptionalValue(flag, arg string) bool {
	_, err := parseDecibels(arg)
	kind := strings.ToLower(arg[strings.LastIndexByte(arg, '.')+1:])
	picture := slices.Contains([]string{"png", "svg", "jpg", "jpeg", "gif", "pdf", "eps"}, kind) // setPlot refuses all but two
	return flag == "--normalize" && err == nil || flag == "--plot" && picture && arg[0] != '-'
}

func translate(arg string) []string {
	for _, name := range []string{"--omacro", "--smacro", "--env"} {
		if rest, ok := strings.CutPrefix(arg, name+":"); ok {
			return []string{name + "=" + rest}
		}
	}
	if rest, ok := strings.CutPrefix(arg, "--strset"); ok && rest != "" && rest[0] != '=' {
		return []string{"--strset=" + rest}
	}
	if rest, ok := strings.CutPrefix(arg, "-+"); ok {
		switch name, value, _ := strings.Cut(rest, "="); {
		case name == "ignore_csopts" && !slices.Contains([]string{"0", "no", "off", "false"}, strings.ToLower(value)):
			return []string{"--" + ignoreOptions}
		case name == "skip_seconds":
			return []string{"--from=" + value}
		}
		return []string{"--module-option=" + rest}
	}
	return splitCluster(arg)
}

// splitCluster ends a cluster of short flags after a number, since more may follow it: -dm0W is -dm=0 -W.
func splitCluster(arg string) []string {
	const switches, numeric = "ACDGIJKNRTWZacdfglnsuv38", "BHbjkmrt"
	if !strings.HasPrefix(arg, "-") {
		return []string{arg}
	}
	rest := strings.TrimLeft(arg[1:], switches)
	if rest == "" || !strings.Contains(numeric, rest[:1]) {
		return []string{arg}
	}
	after := strings.TrimLeft(rest[1:], "-0123456789.e")
	number := rest[1 : len(rest)-len(after)]
	if number == "" || strings.HasPrefix(after, ",") {
		return []string{arg}
	}
	words := []string{arg[:len(arg)-len(rest)+1] + "=" + number}
	if after != "" {
		words = append(words, splitCluster("-"+after)...)
	}
	return words
}
