package piece

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/fmrender/fmrender/internal/source"
)

// Stdin is the path that stands for standard input.
const Stdin = "-"

// OpenPiped is like Open, but reads the path "-" from a stream: the score of the other paths, or else a whole piece.
func OpenPiped(ctx context.Context, stream io.Reader, paths ...string) (*Piece, source.Diagnostics) {
	return open(nil, paths, func() (*source.File, error) {
		var data []byte
		done := make(chan error, 1)
		go func() { // no call can interrupt a blocked read
			var err error
			data, err = io.ReadAll(io.LimitReader(stream, maxTextSize+1))
			done <- err
		}()
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case err := <-done:
			if err != nil {
				return nil, cannotRead("standard input", err)
			} else if len(data) > maxTextSize {
				return nil, fmt.Errorf("standard input is too large to be the text of a piece")
			}
			return source.Decode("stdin", data)
		}
	})
}

// scoreText returns the score, which a program may have to make first.
func (p *Piece) scoreText(mayRun bool) (source.Span, source.Diagnostics) {
	if p.Script == nil {
		return p.Score, nil
	}
	problem := source.Errorf(p.Script.Pos, "this score is made by running %q, and fmrender runs no programs unasked", p.Script.Command)
	problem.Hint = "if you trust the piece, give --run-scripts on the command line"
	if mayRun {
		score, err := p.runScript()
		if err == nil {
			return whole(score), nil
		}
		problem = source.Errorf(p.Script.Pos, "the program %q has made no score: %v", p.Script.Command, err)
	}
	return source.Span{}, source.Diagnostics{problem}
}

// runScript calls the program as Csound does: with a file that holds the text of the section, and the name for the score.
func (p *Piece) runScript() (*source.File, error) {
	folder, err := os.MkdirTemp("", "fmrender-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	in, out := filepath.Join(folder, "section.ext"), filepath.Join(folder, "made.sco")
	text := strings.TrimPrefix(p.Score.File.Text[p.Score.Start:p.Score.End], "\n")
	if err = os.WriteFile(in, []byte(text), 0o600); err != nil {
		return nil, err
	}
	words := []string{"sh", "-c", p.Script.Command + ` "$@"`, "sh"}
	if runtime.GOOS == "windows" {
		words = append([]string{"cmd", "/C"}, strings.Fields(p.Script.Command)...)
	}
	if said, err := exec.Command(words[0], append(words[1:], in, out)...).CombinedOutput(); err != nil {
		const shown = 2000 // bytes; the cause comes last
		return nil, fmt.Errorf("%w\n%s", err, strings.TrimSpace(string(said[max(len(said)-shown, 0):])))
	}
	if info, err := os.Stat(out); err != nil || !info.Mode().IsRegular() || info.Size() > maxTextSize {
		return nil, fmt.Errorf("it must write up to %d MB to the file that its last argument names", maxTextSize>>20)
	}
	data, err := os.ReadFile(out)
	if err != nil {
		return nil, err
	}
	return source.Decode(p.Name+" (made score)", data)
}
