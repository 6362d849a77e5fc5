// Package released tests that programs and pieces written against the release, commit 064fb2d, keep working,
// and that the exported API changes only on purpose. Its commands, flags and stored files are tested in cmd/fmrender.
//
// examples_test.go and testdata/released-* were made from that commit, and are never updated.
package released
