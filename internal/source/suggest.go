package source

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Suggest returns the candidate that name is most likely a slip for, or "" if none is near.
// The result does not depend on the order of the candidates.
func Suggest(name string, candidates []string) string {
	const longest = 64
	best, least := "", 0
	allowed := min(max(len(name)/3, 1), 3)
	for _, candidate := range candidates {
		if candidate == name || len(name) > longest || max(len(candidate)-len(name), len(name)-len(candidate)) > allowed {
			continue
		}
		edits := editDistance(strings.ToLower(name), strings.ToLower(candidate))
		if edits > allowed || edits >= len(name) {
			continue
		}
		// Among equals, prefer the candidate that keeps more of what was typed.
		cost := edits*4*longest - 2*sharedLetters(name, candidate)
		if candidate[0] != name[0] {
			cost++
		}
		if len(candidate) <= len(name) {
			cost++
		}
		if best == "" || cost < least || cost == least && candidate < best {
			best, least = candidate, cost
		}
	}
	return best
}

// DidYouMean words the result of Suggest as a hint, or returns "".
func DidYouMean(name string, candidates []string) string {
	if best := Suggest(name, candidates); best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	return ""
}

func sharedLetters(a, b string) (shared int) {
	var count [256]int
	for i := range len(a) {
		count[a[i]]++
	}
	for i := range len(b) {
		if count[b[i]]--; count[b[i]] >= 0 {
			shared++
		}
	}
	return shared
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	older, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range last {
		last[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			row[j] = min(last[j], row[j-1], last[j-1]) + 1
			if a[i-1] == b[j-1] {
				row[j] = last[j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, last, row = last, row, older
	}
	return last[len(b)]
}

// Typography names the cause if text[offset] is a character that a word processor puts in place of
// a plain one, or a comma between digits. Otherwise it returns "".
func Typography(text string, offset int) string {
	r, _ := utf8.DecodeRuneInString(text[offset:])
	switch {
	case strings.ContainsRune("“”„‟«»″", r):
		return fmt.Sprintf(`%c is a typographic quote; type a plain "`, r)
	case strings.ContainsRune("‘’‚′´", r):
		return fmt.Sprintf(`%c is a typographic quote; type a plain " for a string, or ' between the arguments of a macro`, r)
	case strings.ContainsRune("−–—‐‑‒", r):
		return fmt.Sprintf("%c is a typographic minus or dash; type a plain -", r)
	case r == '×':
		return "× is a typographic multiplication sign; type *"
	case r == '˜' || r == '∼':
		return fmt.Sprintf("%c is a typographic tilde; type a plain ~", r)
	case r == ',' && offset > 0 && isDigit(text[offset-1]) && offset+1 < len(text) && isDigit(text[offset+1]):
		return "a decimal comma? Numbers take a point, as in 0.5"
	}
	return ""
}
