package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/internal/host/lab"
	"github.com/ccnb-go/corrclust/internal/host/setup"
)

func init() { register(labCommand) }

// labResult is what --json prints.
type labResult struct {
	Folder      string          `json:"folder"`
	JupyterPath string          `json:"jupyter_path"`
	URL         string          `json:"url,omitempty"`
	Findings    []setup.Finding `json:"findings"`
}

func labCommand() *cobra.Command {
	var port int
	var noBrowser, noStart, firstCell bool
	command := &cobra.Command{
		Use:   "lab [FOLDER]",
		Short: "Open the notebooks in JupyterLab, installing what is missing",
		Long: `Lab finds JupyterLab, GoNB, goimports and gopls on PATH, or installs them in ccnb's
cache, and registers the kernel "Go (ccnb)" there. It copies the notebooks that
FOLDER lacks into it (by default ccnb-notebooks), and serves it on the loopback
address behind a token. Ctrl-C stops it.`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(command *cobra.Command, args []string) error {
			ctx, log := command.Context(), command.ErrOrStderr()
			if port < 0 || port > 65535 {
				return usagef("--port is %d; it must be from 1 to 65535", port)
			}
			if firstCell {
				cell, err := lab.FirstCell(ctx, log)
				if err != nil {
					return err
				}
				return printResult(command, map[string]string{"cell": cell}, cell)
			}
			prepared, err := lab.Prepare(ctx, log)
			if err != nil {
				return err
			}
			result := labResult{Folder: append(args, "ccnb-notebooks")[0], JupyterPath: prepared.DataDir, Findings: prepared.Findings}
			copied, err := lab.CopyNotebooks(setup.Notebooks(), result.Folder)
			if err != nil {
				return err
			}
			if len(copied) > 0 {
				fmt.Fprintf(log, "Copied into %s: %s\n", result.Folder, strings.Join(copied, ", "))
			}
			if err := prepared.Trust(ctx, setup.Notebooks()); err != nil {
				fmt.Fprintf(log, "Jupyter will not trust ccnb's notebooks, so their charts are static after a reload: %v\n", err)
			}
			if noStart {
				return printResult(command, result, `Any Jupyter finds the kernel "Go (ccnb)" with JUPYTER_PATH=`+result.JupyterPath)
			}
			var printing error
			err = prepared.Serve(ctx, lab.Server{Dir: result.Folder, Port: port, Browser: !noBrowser, Ready: func(url, messages string) {
				result.URL = url
				printing = printResult(command, result, "JupyterLab serves "+result.Folder+" at\n  "+url+"\nIts messages go to "+messages+". Ctrl-C stops it.")
			}})
			return errors.Join(err, printing)
		},
	}
	flags := command.Flags()
	flags.IntVar(&port, "port", 0, "the port to listen on (default 8888, or any free one)")
	flags.BoolVar(&noBrowser, "no-browser", false, "print the address, and open no browser")
	flags.BoolVar(&noStart, "no-start", false, "set everything up, and do not start JupyterLab")
	flags.BoolVar(&firstCell, "first-cell", false, "only print the cell that makes ccnb known to a plain GoNB kernel")
	return command
}
