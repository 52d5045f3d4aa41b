package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/host/report"
)

func init() { register(verifyCommand) }

func verifyCommand() *cobra.Command {
	var workDir string
	command := &cobra.Command{
		Use:   "verify REPORT",
		Short: "Run a report's notebooks again, and say which numbers differ",
		Long: `Verify runs the notebooks of a report again, with no cached result and only the files
that the report holds. It compares what the pages show, their downloads and the
manifest with that run, and checks each certificate. It lists what it could not
compare, such as timings, and its last line counts that. Any difference is exit
status 1, and so is a report with nothing to compare. A REPORT is a folder, or a
page from --single-file.

If this ccnb finds a cheaper clustering or a higher bound than the one that wrote
the report, verify says so in a line, and checks the report's own. That is no difference.

It runs the report's notebooks, which are code: they can do all that you can.
Verify only a report that you trust.`,
		Args: cobra.ExactArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			verdict, err := report.Verify(command.Context(), args[0], workDir, feedback(command))
			if err != nil {
				return err
			}
			var text strings.Builder
			list := func(label string, lines []string) {
				for _, line := range lines {
					fmt.Fprintf(&text, "%s: %s\n", label, strings.ReplaceAll(line, "\n", "\n    "))
				}
			}
			list("not compared", verdict.NotCompared)
			list("changed since", verdict.Changes)
			list("rounding error", verdict.Rounded)
			list("found now", verdict.Solved)
			list("certificate", verdict.Certificates)
			list("note", verdict.Notes)
			list("differs", verdict.Differences)
			text.WriteString(verdict.Summary)
			if err := printResult(command, verdict, text.String()); err != nil || verdict.Verified {
				return err
			}
			return fmt.Errorf("%s is not verified: %s", args[0], words.Count(len(verdict.Differences), "difference"))
		},
	}
	command.Flags().StringVar(&workDir, "dir", "", "the `folder` with data files that the report leaves out")
	return command
}
