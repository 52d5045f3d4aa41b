package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/study"
)

func init() { register(newExperimentCommand) }

func newExperimentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "experiment NAME [SOURCE...] --out DIR",
		Short: "Run one of the paper's experiments, on its instances or on yours",
		Long: "Runs an experiment: " + strings.Join(experiment.Names(), ", ") + `.

It writes the trials to NAME.csv and NAME.parquet, the main table to NAME.tex and
the main figure to NAME.svg and NAME.pdf. The summary, the timings and the other
figures and tables go beside them. Each SOURCE is an instance of your own, taken
in place of the paper's. A flag that is left out takes the profile's value.

With --shard it runs a share of the trials into one file, for "ccnb merge". The
same command resumes a shard that was killed.`,
		Example: `  ccnb experiment witness --out results
  ccnb experiment baselines edges.csv --budgets n,n^1.5,2n^1.5 --out results
  ccnb experiment coreset --profile paper --shard 0/4 --out shard0
  ccnb experiment real-data --profile paper --slurm 6 --sbatch=--time=4:00:00 --out results`,
		Args: cobra.MinimumNArgs(1),
	}
	where := addBatchFlags(command)
	parameters := addExperimentFlags(command)
	source := addSourceFlags(command)

	command.RunE = func(command *cobra.Command, args []string) error {
		name := args[0]
		if !slices.Contains(experiment.Names(), name) {
			return usagef("unknown experiment %q; the experiments are %s", name, strings.Join(experiment.Names(), ", "))
		}
		if err := where.check(source, args[1:]); err != nil {
			return err
		}
		nodeTable, _ := command.Flags().GetString(option.NodeTable.Flag) // fails only for a flag that is not defined
		if err := checkResultsSpare(name, *where.out, append([]string{nodeTable}, args[1:]...)); err != nil {
			return err
		}
		options, err := parameters()
		if err != nil {
			return err
		}
		for _, arg := range args[1:] {
			in, err := source.load(command, arg)
			if err != nil {
				return err
			}
			options = append(options, ccnb.On(in))
		}
		return where.run(name, args, options)
	}
	return command
}

// checkResultsSpare refuses an input that lies in the folder of the results, under a name such as their tables have.
// Which exhibits there are is known only after the run, so any NAME-*.csv counts.
func checkResultsSpare(name, out string, inputs []string) error {
	table := regexp.MustCompile(`^(?i)` + regexp.QuoteMeta(name) + `(\.parquet|(-.+)?\.csv)$`)
	for _, input := range inputs {
		if base := filepath.Base(input); table.MatchString(base) && samefile.At(input, filepath.Join(out, base)) {
			return usagef("the results could replace the input %s; give them another --out", input)
		}
	}
	return nil
}

// batchFlags say where the trials of an experiment or a study run, and where the results go.
type batchFlags struct {
	command    *cobra.Command
	out, shard *string
	jobs       *int
	sbatch     *[]string
	// This is shard index of count, once check has passed. With no --shard count is 0.
	index, count int
}

func addBatchFlags(command *cobra.Command) *batchFlags {
	flags := command.Flags()
	return &batchFlags{
		command: command,
		out:     flags.String("out", "", "the folder for the results (required)"),
		shard:   flags.String("shard", "", "run only share `I/N` of the trials; I counts from 0"),
		jobs:    flags.Int("slurm", 0, "submit `N` shards as a Slurm job array, and a job that merges them"),
		sbatch:  flags.StringArray("sbatch", nil, "pass an `OPTION` to sbatch, as in --sbatch=--time=30; may be repeated"),
	}
}

func (b *batchFlags) check(source *sourceFlags, sources []string) (err error) {
	onSlurm, sharded := b.command.Flags().Changed("slurm"), b.command.Flags().Changed("shard")
	switch {
	case *b.out == "":
		return usagef("--out must name the folder for the results")
	case onSlurm && sharded:
		return usagef("--slurm runs every shard, so it cannot go with --shard")
	case onSlurm && *b.jobs < 1:
		return usagef("--slurm is %d; it must be at least 1", *b.jobs)
	case !onSlurm && len(*b.sbatch) > 0:
		return usagef("--sbatch needs --slurm")
	}
	if set := source.set(); len(set) > 0 && len(sources) == 0 {
		return usagef("--%s says how to read a SOURCE, and none is given", set[0].flag)
	}
	if info, err := os.Stat(*b.out); err == nil && !info.IsDir() {
		return fmt.Errorf("%s is a file, and --out must name a folder", *b.out)
	}
	if sharded {
		b.index, b.count, err = parseShard(*b.shard)
	}
	return err
}

// run runs the trials here, or a shard of them, or submits them. args are those of the command line.
func (b *batchFlags) run(name string, args []string, options []ccnb.Option) (err error) {
	switch {
	case *b.jobs > 0:
		err = submitExperiment(b.command, name, args, *b.out, *b.jobs, *b.sbatch, options)
	case b.count > 0:
		err = runShard(b.command, name, *b.out, b.index, b.count, options)
	default:
		var result *experiment.Result
		if result, err = ccnb.Experiment(name, options...); err == nil {
			err = saveResult(b.command, result, *b.out)
		}
	}
	if _, mistaken := errors.AsType[*experiment.ParameterError](err); mistaken {
		return usageError{err}
	}
	return err
}

// addExperimentFlags returns a function that reads the flags as options.
func addExperimentFlags(command *cobra.Command) func() ([]ccnb.Option, error) {
	f := newOptionFlags(command)
	f.addRunFlags()
	bind(f, option.InProfile, "", ccnb.InProfile)
	counts := map[*option.Option]*int{
		option.Repetitions:       bind(f, option.Repetitions, 0, ccnb.Repetitions),
		option.Draws:             bind(f, option.Draws, 0, ccnb.Draws),
		option.RandomClusterings: bind(f, option.RandomClusterings, 0, ccnb.RandomClusterings),
	}
	f.toggle(option.RelativeError, ccnb.RelativeError)
	bindList(f, option.Families, ccnb.Families)
	bindList(f, option.Sizes, ccnb.Sizes)
	bindList(f, option.Budgets, ccnb.Budgets)
	bindList(f, option.Methods, ccnb.Methods)
	bind(f, option.Rounding, ccnb.RoundingFanLeeLee, ccnb.Rounding)
	bind(f, option.Engine, string(lp.Auto), ccnb.Engine)
	bind(f, option.Gap, 0, ccnb.Gap)
	f.describe(option.Gap, "end each solve at this relative gap")
	bind(f, option.MaxRounds, 0, ccnb.MaxRounds)
	f.describe(option.MaxRounds, "end each solve after this many rounds")
	bind(f, option.WarmStart, 0, ccnb.WarmStart)
	f.describe(option.WarmStart, "constraints: the slack of the warm start (default 0.01)")
	// The shares stay text in the flag, since a list of numbers would reach a Slurm job with only six decimals.
	var shares []float64
	corruption := bindList(f, option.Corruption, func(...string) ccnb.Option { return ccnb.Corruption(shares...) })

	return func() ([]ccnb.Option, error) {
		for o, count := range counts {
			if command.Flags().Changed(o.Flag) && *count < 1 {
				return nil, usagef("--%s is %d; it must be at least 1", o.Flag, *count)
			}
		}
		for _, text := range *corruption {
			share, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return nil, usagef("--corruption takes numbers, and not %q", text)
			}
			shares = append(shares, share)
		}
		return slices.Concat(commonOptions(command), f.given()), nil
	}
}

func parseShard(text string) (index, count int, err error) {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return 0, 0, usagef("--shard is %q; it must be I/N, with I from 0 to N − 1", text)
	}
	return index, count, nil
}

func runShard(command *cobra.Command, name, dir string, index, count int, options []ccnb.Option) error {
	report, err := ccnb.ExperimentShard(name, index, count, dir, options...)
	if err != nil {
		return err
	}
	warnOfMissing(command, report.Missing)
	return printResult(command, struct {
		Experiment string `json:"experiment"`
		Shard      int    `json:"shard"`
		Shards     int    `json:"shards"`
		Trials     int    `json:"trials"`
		Resumed    int    `json:"resumed"`
		File       string `json:"file"`
	}{name, index, count, report.Trials, report.Resumed, report.Path},
		fmt.Sprintf("Shard %d/%d of %s is in %s: %d trials, %d of them resumed.", index, count, name, report.Path, report.Trials, report.Resumed))
}

func warnOfMissing(command *cobra.Command, missing []experiment.Missing) (names []string) {
	names = []string{}
	for _, m := range missing {
		fmt.Fprintf(command.ErrOrStderr(), "ccnb: %s is left out: %s\n", m.Name, m.Reason)
		names = append(names, m.Name)
	}
	return names
}

func saveResult(command *cobra.Command, result *experiment.Result, dir string) error {
	files, err := result.Save(dir)
	if err != nil {
		return err
	}
	missing := warnOfMissing(command, result.Missing)
	for _, warning := range result.Warnings {
		fmt.Fprintln(command.ErrOrStderr(), "ccnb:", warning)
	}
	if result.Name == study.Name {
		return printStudy(command, result, files)
	}
	rows := len(result.Table().Rows)
	text := fmt.Sprintf("%d rows are in %s, with %d other files beside it.", rows, files[0], len(files)-1)
	if tables := result.View().Tables(); len(tables) > 1 {
		text = tables[1].String() + "\n" + text // the first holds the settings
	}
	return printResult(command, struct {
		Experiment string            `json:"experiment"`
		Rows       int               `json:"rows"`
		Settings   map[string]string `json:"settings"`
		Missing    []string          `json:"missing"`
		Files      []string          `json:"files"`
	}{result.Name, rows, result.Settings, missing, files}, text)
}
