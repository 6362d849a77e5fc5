package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func init() { register(newManCommand) }

// newManCommand serves the packages. Cobra's own generator would link Markdown and YAML into the program.
func newManCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "man",
		Short:  "Write the man page",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), manPage(cmd.Root()))
			return err
		},
	}
}

// roff escapes text, so that it is shown as it would be typed and no line is taken for a request.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "~", `\(ti`, "\n\n", "\n.PP\n\\&", "\n", "\n\\&").Replace(text)
}

func manPage(root *cobra.Command) string {
	var page strings.Builder
	fmt.Fprintf(&page, ".nr HY 0\n.TH FMRENDER 1 \"\" fmrender \"User Commands\"\n.ad l\n.SH NAME\nfmrender \\- %s\n", root.Short)
	fmt.Fprintf(&page, ".SH SYNOPSIS\n%s\n.br\nfmrender COMMAND ...\n.SH DESCRIPTION\n", roff(root.UseLine()))
	describeCommand(&page, root, ".SH OPTIONS\n", ".SH EXAMPLES\n")
	page.WriteString(".SH COMMANDS\n")
	for _, cmd := range root.Commands() {
		if cmd.IsAvailableCommand() {
			fmt.Fprintf(&page, ".SS %s\n", roff(cmd.UseLine()))
			describeCommand(&page, cmd, "", ".PP\n")
		}
	}
	fmt.Fprintf(&page, ".SH SEE ALSO\nThe manual starts at README.md, in /usr/share/doc/fmrender or beside the program.\n.SH VERSION\n%s\n", roff(root.Version))
	return page.String()
}

// describeCommand writes the text, the flags and the examples of a command, the last two after their headings.
func describeCommand(page *strings.Builder, cmd *cobra.Command, flagsHeading, examplesHeading string) {
	fmt.Fprintf(page, "%s\n%s", roff(strings.TrimSpace(cmp.Or(cmd.Long, cmd.Short))), flagsHeading)
	for _, sub := range cmd.Commands() {
		if cmd.HasParent() {
			fmt.Fprintf(page, ".TP\n.B %s\n%s\n", sub.Name(), roff(sub.Short))
		}
	}
	cmd.InitDefaultHelpFlag()
	cmd.InitDefaultVersionFlag()
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		if f.Hidden {
			return
		}
		// A set of one flag gives its line of --help: the names, two spaces or more, the text.
		var alone pflag.FlagSet
		alone.AddFlag(f)
		names, text, _ := strings.Cut(strings.TrimSpace(alone.FlagUsages()), "  ")
		fmt.Fprintf(page, ".TP\n\\fB%s\\fR\n%s\n", roff(names), roff(strings.TrimSpace(text)))
	})
	if cmd.Example != "" {
		fmt.Fprintf(page, "%s.EX\n%s\n.EE\n", examplesHeading, roff(cmd.Example))
	}
}
