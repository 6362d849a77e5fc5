// Package source turns files as people save them into text that the parsers can read, and says
// where each byte of that text came from.
//
// Decode makes UTF-8 with LF line ends of any common encoding. SplitCSD finds the sections of a .csd
// file. Expand removes comments and works out macros, conditionals and includes. A Pos survives all
// three, so a Diagnostic can show the line that the author wrote.
package source
