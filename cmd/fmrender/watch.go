package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"

	"github.com/fmrender/fmrender/internal/command/safefile"
	"github.com/fmrender/fmrender/internal/piece"
	"github.com/fmrender/fmrender/internal/source"
)

// settle is how long the files must be left alone: an editor saves in several steps.
const settle = 60 * time.Millisecond

// watcher follows a set of files. It watches their folders, since editors replace a file to save it,
// and the folders above those, since a folder too can go and come.
type watcher struct {
	*fsnotify.Watcher
	files, folders map[string]bool
}

// watch renders until it is interrupted. A change abandons the render in progress, and errors are only shown.
func watch(ctx context.Context, out *console, paths []string, render func(context.Context) (*piece.Files, error)) error {
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch files: %w", err)
	}
	defer events.Close()
	w := watcher{events, map[string]bool{}, map[string]bool{}}
	if w.follow(paths, nil, time.Now()); len(w.WatchList()) == 0 {
		return fmt.Errorf("cannot watch the folder of %s", paths[0])
	}
	for ctx.Err() == nil {
		w.renew()
		start := time.Now()
		running, stop := context.WithCancel(ctx)
		files, ended := new(piece.Files), make(chan struct{})
		go func() {
			defer close(ended)
			defer stop()
			defer source.Recover(&err)
			files, err = render(running)
		}()
		changed := w.awaitChange(running)
		stop()
		<-ended
		if _, misused := errors.AsType[usageError](err); misused {
			return err
		}
		changed = w.follow(files.Opened(), files.Missed(), start) || changed
		if !changed && ctx.Err() == nil {
			out.fail(err)
			out.say("watching for changes; Ctrl-C ends")
			w.awaitChange(ctx)
		}
		w.awaitCalm()
	}
	return nil
}

// follow adds the files that were opened and missed since a time, and reports whether a new one has changed meanwhile.
func (w watcher) follow(opened, missed []string, since time.Time) (changed bool) {
	for i, path := range slices.Concat(opened, missed) {
		for _, name := range []string{path, safefile.Target(path)} {
			absolute, err := filepath.Abs(name)
			if err != nil || w.files[absolute] {
				continue
			}
			w.files[absolute] = true
			w.followFolders(absolute)
			info, err := os.Stat(absolute)
			changed = changed || err == nil && (info.ModTime().After(since) || i >= len(opened) && info.Mode().IsRegular())
		}
	}
	return changed
}

// followFolders watches those above a file, up to one that holds the working folder and so stays.
func (w watcher) followFolders(path string) {
	for folder := filepath.Dir(path); !w.folders[folder]; folder = filepath.Dir(folder) {
		w.folders[folder] = true
		_ = w.Add(folder) // one that is not there yet is awaited in the folder above
		working, _ := os.Getwd()
		if way, err := filepath.Rel(folder, working); err == nil && filepath.IsLocal(way) {
			return
		}
	}
}

// renew watches the folders that have the followed names now.
func (w watcher) renew() {
	for folder := range w.folders {
		_ = w.Remove(folder)
	}
	for _, folder := range slices.Sorted(maps.Keys(w.folders)) { // from the top, so that none appears unseen
		_ = w.Add(folder)
	}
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
			moved := event.Has(fsnotify.Create | fsnotify.Remove | fsnotify.Rename)
			if name := filepath.Clean(event.Name); w.files[name] && event.Op != fsnotify.Chmod || w.folders[name] && moved {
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
