package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/fmrender/fmrender/internal/piece"
)

// settle is how long the files must be left alone: an editor saves in several steps.
const settle = 60 * time.Millisecond

// watcher follows a set of files. It watches their folders, since editors replace a file to save it.
type watcher struct {
	*fsnotify.Watcher
	files map[string]bool
}

// watch renders until it is interrupted. A change abandons the render in progress, and errors are only shown.
func watch(ctx context.Context, out *console, paths []string, render func(context.Context) (*piece.Files, error)) error {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch files: %w", err)
	}
	defer events.Close()
	w := watcher{events, map[string]bool{}}
	if w.follow(paths, time.Now()); len(w.WatchList()) == 0 {
		return fmt.Errorf("cannot watch the folder of %s", paths[0])
	}
	for ctx.Err() == nil {
		start := time.Now()
		running, stop := context.WithCancel(ctx)
		files, ended := new(piece.Files), make(chan struct{})
		go func() {
			defer close(ended)
			defer stop()
			defer piece.Recover(&err)
			files, err = render(running)
		}()
		changed := w.awaitChange(running)
		stop()
		<-ended
		if _, misused := errors.AsType[usageError](err); misused {
			return err
		}
		changed = w.follow(slices.Concat(files.Opened(), files.Missed()), start) || changed
		if !changed && ctx.Err() == nil {
			out.fail(err)
			out.say("watching for changes; Ctrl-C ends")
			w.awaitChange(ctx)
		}
		w.awaitCalm()
	}
	return nil
}

// follow adds files, and reports whether one of the new ones has changed since a time.
func (w watcher) follow(paths []string, since time.Time) (changed bool) {
	for _, path := range paths {
		target, _ := filepath.EvalSymlinks(path)
		for _, name := range []string{path, target} {
			absolute, err := filepath.Abs(name)
			if name == "" || err != nil || w.files[absolute] || w.Add(filepath.Dir(absolute)) != nil {
				continue
			}
			w.files[absolute] = true
			info, err := os.Stat(absolute)
			changed = changed || err == nil && info.ModTime().After(since)
		}
	}
	return changed
}

// awaitChange returns true when a file changes, and false when ctx ends.
func (w watcher) awaitChange(ctx context.Context) bool {
	for {
		select {
		case <-ctx.Done():
			return false
		case err := <-w.Errors:
			if errors.Is(err, fsnotify.ErrEventOverflow) { // a change may be among the lost events
				return true
			}
		case event := <-w.Events:
			if w.files[event.Name] && event.Op != fsnotify.Chmod {
				return true
			}
		}
	}
}

func (w watcher) awaitCalm() {
	for changed := true; changed; {
		ctx, stop := context.WithTimeout(context.Background(), settle)
		changed = w.awaitChange(ctx)
		stop()
	}
}
