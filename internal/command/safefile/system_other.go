//go:build !linux

package safefile

import (
	"errors"
	"os"
)

func createUnnamed(string) *os.File { return nil }

func link(*os.File, string) error { return errors.ErrUnsupported }

func startFlush(*os.File, int64, int64) {}
