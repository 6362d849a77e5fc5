package main

import (
	"bufio"
	"strings"
	"testing"
	"time"
)

func TestMessagesDisplaceTheProgressBar(t *testing.T) {
	var screen strings.Builder
	c := &console{terminal: true, stderr: bufio.NewWriter(&screen)}
	c.bar.start = time.Now().Add(-time.Hour)
	c.progress(1, 4)
	c.say("a \x1b line")
	bar, rest, _ := strings.Cut(screen.String()[1:], "\r")
	if !strings.HasPrefix(bar, " 25% [=======> ") || !strings.Contains(bar, "] 3h") || rest != strings.Repeat(" ", len(bar))+"\ra \ufffd line\n" {
		t.Errorf("the screen got %q", &screen)
	}
}
