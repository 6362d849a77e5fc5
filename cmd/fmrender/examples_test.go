package main

import (
	"regexp"
	"testing"
)

func TestEveryExampleHasASummaryAndANameOfItsOwn(t *testing.T) {
	all, err := loadExamples()
	if err != nil || len(all) == 0 {
		t.Fatalf("%d examples: %v", len(all), err)
	}
	name, summary := regexp.MustCompile(`^[a-z0-9-]+$`), regexp.MustCompile(`^; .{10,100}\.\r?\n`)
	taken := map[string]bool{}
	for _, e := range all {
		taken[e.technique] = true
	}
	for _, e := range all {
		if taken[e.name] || !name.MatchString(e.name) {
			t.Errorf("%s/%s needs a name in lower case that no other example or technique has", e.technique, e.name)
		}
		taken[e.name] = true
		if !summary.Match(e.text) {
			t.Errorf("%s should start with a comment of one short sentence, not %q", e.name, e.summary())
		}
	}
}
