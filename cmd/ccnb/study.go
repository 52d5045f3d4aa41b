package main

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/study"
)

func init() { register(newStudyCommand) }

func newStudyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "study SOURCE... --methods A,B [--program NAME=COMMAND] --out DIR",
		Short: "Compare methods and outside programs on your instances",
		Long: `Runs each method on each instance with each seed. A SOURCE may also be a folder of
instances, or a pattern. DIR/runs.csv gets a row for each run, and the tables,
tests and plots go beside it.

A program is a shell command that reads the instance from {input}, as CSV or in a
format such as {input.metis}, and writes a table of node and cluster to {output}.

A run that fails is a row with its cause. Runs are kept in DIR as they end, so the
same command resumes after a kill, and runs only what is new or was edited.`,
		Example: `  ccnb study graphs/ --methods pivot,search --reps 5 --out results
  ccnb study 'graphs/*.csv' --methods search --program 'mine=./mine {input} {output} {seed}' --time-limit 30s --out results
  ccnb study --families sbm --sizes 100,200 --draws 5 --methods qecc --grid qecc.budget=n,5n --out results`,
	}
	where := addBatchFlags(command)
	parameters := addStudyFlags(command)
	source := addSourceFlags(command)

	command.RunE = func(command *cobra.Command, args []string) error {
		if err := where.check(source, args); err != nil {
			return err
		}
		if err := checkStudyFolder(*where.out, args); err != nil {
			return err
		}
		own, err := parameters()
		if err != nil {
			return err
		}
		options, err := source.options(command, append(own, ccnb.Sources(args...), ccnb.KeepRuns(*where.out))...)
		if err != nil {
			return err
		}
		return where.run(study.Name, args, options)
	}
	return command
}

// addStudyFlags returns a function that reads the flags as options.
func addStudyFlags(command *cobra.Command) func() ([]ccnb.Option, error) {
	f := newOptionFlags(command)
	f.addRunFlags()
	f.describe(option.Seed, "the seed of the first repetition; the next has the next")
	f.describe(option.Threads, "make at most this many runs at once (default: one for each core)")
	bindList(f, option.Methods, ccnb.Methods)
	programs := f.flags.StringArray(option.Program.Flag, nil, option.Program.Usage)
	grids := f.flags.StringArray(option.Grid.Flag, nil, option.Grid.Usage)
	reps := bind(f, option.Repetitions, 1, ccnb.Repetitions)
	f.describe(option.Repetitions, "runs of each method on each instance, each with its own seed")
	bind(f, option.TimeLimit, 0, ccnb.TimeLimit)
	f.describe(option.TimeLimit, "the time for each run, such as 30s (default: end a run after 10m)")
	f.toggle(option.Retry, ccnb.Retry)
	bindList(f, option.Families, ccnb.Families)
	bindList(f, option.Sizes, ccnb.Sizes)
	draws := bind(f, option.Draws, 1, ccnb.Draws)
	f.describe(option.Draws, "instances of each family and size")
	bindList(f, option.Budgets, ccnb.Budgets)
	bind(f, option.Rounding, ccnb.RoundingFanLeeLee, ccnb.Rounding)
	bind(f, option.Engine, string(lp.Auto), ccnb.Engine)
	bind(f, option.Gap, 0, ccnb.Gap)
	f.describe(option.Gap, "end each solve at this relative gap")
	bind(f, option.MaxRounds, 0, ccnb.MaxRounds)
	f.describe(option.MaxRounds, "end each solve after this many rounds")

	return func() ([]ccnb.Option, error) {
		if *reps < 1 || *draws < 1 {
			return nil, usagef("--reps and --draws must be at least 1")
		}
		options := f.given()
		for _, program := range *programs {
			name, shell, found := strings.Cut(program, "=")
			if !found {
				return nil, usagef("--program is %q; it must be NAME=COMMAND", program)
			}
			options = append(options, ccnb.Program(name, shell))
		}
		for _, grid := range *grids {
			names, values, found := strings.Cut(grid, "=")
			dot := strings.LastIndex(names, ".")
			if !found || dot < 0 {
				return nil, usagef("--grid is %q; it must be METHOD.PARAMETER=A,B", grid)
			}
			options = append(options, ccnb.Grid(names[:dot], names[dot+1:], strings.Split(values, ",")...))
		}
		return options, nil
	}
}

// studyFile matches the names of the tables that a study writes, and that could also be read as an instance.
var studyFile = regexp.MustCompile(`^(runs|study(-(summary|timings|costs|overall|ratios|bound-ratios|tests|failures))?)\.(csv|parquet)$`)

// checkStudyFolder refuses an --out whose files would replace an instance, or become instances in the next run.
func checkStudyFolder(out string, sources []string) error {
	for _, source := range sources {
		if samefile.At(source, out) {
			return usagef("--out is the folder of the instances; give the results another")
		}
		files, _ := study.Files(source) // loading tells what is wrong with a source
		if i := slices.IndexFunc(files, func(file string) bool {
			return studyFile.MatchString(filepath.Base(file)) && samefile.At(file, filepath.Join(out, filepath.Base(file)))
		}); i >= 0 {
			return usagef("the results would replace the instance %s; give them another --out", files[i])
		}
	}
	return nil
}

func printStudy(command *cobra.Command, result *experiment.Result, files []string) error {
	var text strings.Builder
	for _, table := range result.Pick("costs", "overall").Tables() {
		text.WriteString(table.String() + "\n")
	}
	runs, failed := len(result.Table().Rows), 0
	if failures := result.Pick("failures").Tables(); failures != nil {
		failed = len(failures[0].Rows)
		first := failures[0].Rows[0]
		printNotes(command, []string{fmt.Sprintf("%s failed, such as that of %s on %s: %q; --retry runs them again",
			words.Count(failed, "run"), first[1].Text, first[0].Text, first[4].Text)})
	}
	fmt.Fprintf(&text, "%s: %d resumed, and %d failed. They are in %s, with %d other files beside it.",
		words.Count(runs, "run"), result.Resumed, failed, files[0], len(files)-1)
	return printResult(command, struct {
		Runs     int               `json:"runs"`
		Resumed  int               `json:"resumed"`
		Failed   int               `json:"failed"`
		Settings map[string]string `json:"settings"`
		Files    []string          `json:"files"`
	}{runs, result.Resumed, failed, result.Settings, files}, text.String())
}
