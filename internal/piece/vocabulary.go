package piece

import (
	"regexp"
	"strings"
)

// vocabulary tells which names a piece could put together from its strings, by joining and formatting them.
type vocabulary struct {
	words   map[string]bool  // in lower case, with / between folders
	formats []*regexp.Regexp // of the strings with a verb; each %s is a group
	folders map[string]bool  // with which such a name may start: "", or ending in /
	known   map[string]bool
}

func newVocabulary(texts map[string]bool) *vocabulary {
	v := &vocabulary{words: map[string]bool{}, folders: map[string]bool{"": true}, known: map[string]bool{}}
	verb := regexp.MustCompile(`%[-+ #0-9.]*l*[difgs]`)
	for text := range texts {
		text = strings.ReplaceAll(text, `\`, "/")
		v.folders[text[:strings.LastIndex(text, "/")+1]], v.folders[text+"/"] = true, true
		text = strings.ToLower(text)
		v.words[text] = true
		verbs := verb.FindAllString(text, -1)
		if len(verbs) == 0 || strings.Contains(text, "\n") {
			continue
		}
		var pattern strings.Builder
		for i, literal := range verb.Split(text, -1) {
			if pattern.WriteString(regexp.QuoteMeta(literal)); i < len(verbs) && strings.HasSuffix(verbs[i], "s") {
				pattern.WriteString("(.*)")
			} else if i < len(verbs) {
				pattern.WriteString(` *[-+]?[0-9]+(?:\.[0-9]+)?`)
			}
		}
		if format, err := regexp.Compile("^" + pattern.String() + "$"); err == nil {
			v.formats = append(v.formats, format)
		}
	}
	delete(v.folders, "/") // the empty string names no folder
	return v
}

// spell reports whether a name in lower case is a row of words and filled formats.
func (v *vocabulary) spell(name string) bool {
	if can, asked := v.known[name]; asked || name == "" {
		return can || name == ""
	}
	v.known[name] = false // while a format such as "%s" asks for it again
	for end := len(name); end > 0 && !v.known[name]; end-- {
		v.known[name] = (v.words[name[:end]] || v.fills(name[:end])) && v.spell(name[end:])
	}
	return v.known[name]
}

func (v *vocabulary) fills(text string) bool {
	for _, format := range v.formats {
		groups := format.FindStringSubmatch(text)
		fits := groups != nil
		for i := 1; i < len(groups) && fits; i++ {
			fits = v.spell(groups[i])
		}
		if fits {
			return true
		}
	}
	return false
}
