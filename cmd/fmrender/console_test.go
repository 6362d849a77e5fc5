package main

import (
	"bufio"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestMessagesDisplaceTheProgressBar(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var screen strings.Builder
		c := &console{terminal: true, screen: &screen, stderr: bufio.NewWriter(&screen)}
		c.progress(0.001, 4)
		time.Sleep(time.Hour)
		synctest.Wait()
		if screen.Len() > 0 {
			t.Fatalf("the first report drew %q", &screen)
		}
		c.progress(1, 4)
		time.Sleep(time.Second / 4)
		c.say("a \x1b line")
		time.Sleep(time.Second)
		got := screen.String()
		if !strings.HasPrefix(got, " 25% [=======>-") || !strings.Contains(got, "] 3h0m") || !strings.HasSuffix(got, "a \ufffd line\n") {
			t.Errorf("the screen got %q", got)
		}
	})
}
