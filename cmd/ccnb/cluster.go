package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

func init() { register(clusterCommand) }

func clusterCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "cluster SOURCE",
		Short: "Cluster an instance",
		Long: `Cluster gives the best clustering that it can find. With no time limit the seed
decides the result. With one it goes on until the limit, or until it meets a
bound. At Ctrl-C it gives the best so far. After "ccnb prove" or "ccnb solve"
on the same instance, it says how far from the optimum the cost can be at most.

Methods:
` + listMethods() + `The published algorithms are left unpolished, unless --polish is given.

The methods search and exact, --polish and --start keep the rules --max-clusters,
--max-size, --one-per and --constraints. With --max-clusters 2, the optimum is the
frustration index of a signed network. With --one-per and two values, it is the
best matching, which the search finds exactly.

With --previous, cluster ids go on from an earlier --out, which may be the same file.`,
		Args: cobra.ExactArgs(1),
	}
	source, flags := addSourceFlags(command), command.Flags()
	settings := newOptionFlags(command)
	method := addMethodFlags(settings)
	out := flags.String("out", "", "write node,cluster to this `file` (.csv, .tsv or .parquet), or the graph to .graphml")
	certificate := flags.String("certificate", "", "for exact: write the evidence for the certified part of its bound to this `file`")
	polish := flags.Bool("polish", false, "improve the method's clustering by search")
	start := flags.String("start", "", "polish the clustering in this `file` of nodes and labels; nodes that it lacks start alone")
	givenRules, previous, records := addRuleFlags(command), addPreviousFlags(command), addRecordsFlag(command)
	command.MarkFlagsMutuallyExclusive("method", "start")
	markWritten(command, "out", "certificate")
	markUpdated(command, "start", "out")

	command.RunE = func(command *cobra.Command, args []string) error {
		if err := cmp.Or(previous.check(), records.check()); err != nil {
			return err
		}
		lasting, keeping := previous.options()
		options := slices.Concat(commonOptions(command), settings.given(), lasting)
		polishing, rules := *polish || *start != "", slices.Concat(givenRules(), keeping)
		// A method that cannot keep the rules leaves them to the polishing.
		first := slices.Concat(options, rules)
		if polishing && ccnb.CheckClusterOptions(first...) != nil {
			first = slices.Clone(options)
		}
		if err := cmp.Or(ccnb.CheckClusterOptions(first...), ccnb.CheckClusterOptions(rules...)); err != nil {
			return usageError{err}
		}
		if err := connectors.CheckClusteringDestination(*out); err != nil && flags.Changed("out") {
			return usageError{err}
		}
		if flags.Changed("certificate") && (*method != ccnb.MethodExact || *polish) {
			return usageError{errors.New("--certificate needs --method exact without --polish; ccnb prove --start certifies any clustering")}
		}
		if flags.Changed("certificate") && len(rules) > 0 {
			return usageError{errors.New("--certificate cannot go with rules, since a bound under rules has none")}
		}
		in, err := source.load(command, args[0])
		if err != nil {
			return err
		}
		if polishing {
			// Rules that the first call has reach Polish through its start, so that a file of them is read once.
			if len(first) == len(options) {
				options = append(options, rules...)
			}
			// The two calls share the flags, so a flag is ignored only if both ignore it.
			options = append(options, ccnb.OnIgnored(func(ccnb.Ignored) {}))
			first = append(first, ccnb.OnIgnored(func(i ccnb.Ignored) {
				if !option.Named(i.Option).IsReadBy(option.Polishing) {
					noteIgnoredFlag(command, i)
				}
			}))
		}
		var c *ccnb.Clustering
		if *start != "" {
			c, err = ccnb.LoadClustering(*start, in, first...)
		} else {
			c, err = ccnb.Cluster(in, first...)
		}
		if err == nil && polishing {
			c, err = ccnb.Polish(c, options...)
		}
		if err != nil {
			return err
		}
		printNotes(command, c.Notes)
		if err := printClustering(command, c); err != nil {
			return err
		}
		return errors.Join(records.save(c), previous.save(c), saveClustering(c, *certificate, *out))
	}
	return command
}

// addMethodFlags adds the flags that choose a method and adjust it, and returns the method's name.
func addMethodFlags(f *optionFlags) (method *string) {
	f.addRunFlags()
	bind(f, option.TimeLimit, 0, ccnb.TimeLimit)
	bind(f, option.SampleSize, 0, ccnb.SampleSize)
	bind(f, option.Rounding, ccnb.RoundingFanLeeLee, ccnb.Rounding)
	bind(f, option.Imputation, ccnb.ImputationNarrowest, ccnb.Imputation)
	return bind(f, option.Method, ccnb.MethodSearch, ccnb.Method)
}

// addRuleFlags returns a function that gives the options of the rules that are set.
func addRuleFlags(command *cobra.Command) func() []ccnb.Option {
	f := newOptionFlags(command)
	bind(f, option.MaxClusters, 0, ccnb.MaxClusters)
	bind(f, option.MaxSize, 0, ccnb.MaxSize)
	attributes := command.Flags().StringArray(option.OnePer.Flag, nil, option.OnePer.Usage)
	files := command.Flags().StringArray(option.Constraints.Flag, nil, option.Constraints.Usage)
	markRead(command, option.Constraints.Flag)
	return func() []ccnb.Option {
		rules := f.given()
		for _, attribute := range *attributes {
			rules = append(rules, ccnb.OnePer(attribute))
		}
		for _, path := range *files {
			rules = append(rules, ccnb.Constraints(path))
		}
		return rules
	}
}

func listMethods() (text string) {
	for _, m := range cluster.Methods() {
		d := m.Describe()
		text += fmt.Sprintf("  %-20s %s\n", d.Name, d.Summary)
	}
	return text + fmt.Sprintf("  %-20s %s\n", "NAME+local", "any of these, and then moves of single nodes")
}

// clusterResult leaves out what is not known: a bound, a ratio to a bound of 0, a ground truth.
type clusterResult struct {
	Cost            float64        `json:"cost"`
	Clusters        int            `json:"clusters"`
	Seconds         float64        `json:"seconds"`
	Method          string         `json:"method"`
	Status          cluster.Status `json:"status"`
	Lower           *float64       `json:"lower,omitempty"`
	BoundFrom       string         `json:"bound_from,omitempty"`
	Rules           string         `json:"rules,omitempty"`
	BoundOn         string         `json:"bound_on,omitempty"`
	Certified       *float64       `json:"certified,omitempty"`
	Ratio           *float64       `json:"ratio,omitempty"`
	Modularity      *float64       `json:"modularity,omitempty"`
	ModularityUpper *float64       `json:"modularity_upper,omitempty"`
	NMI             *float64       `json:"nmi,omitempty"`
	ARI             *float64       `json:"ari,omitempty"`
	AMI             *float64       `json:"ami,omitempty"`
	F1              *float64       `json:"f1,omitempty"`
	BCubedF1        *float64       `json:"bcubed_f1,omitempty"`
	LeftOut         *int           `json:"left_out,omitempty"`
	Notes           []string       `json:"notes,omitempty"`
	*ChangesResult
}

// borrowedBound returns a line on where a bound came from, unless the method found it.
func borrowedBound(c *ccnb.Clustering) string {
	if !c.Bounded || c.BoundFrom == bound.FromMethod {
		return ""
	}
	return "the bound is from " + bound.OriginInWords(c.BoundFrom) + "\n"
}

func printClustering(command *cobra.Command, c *ccnb.Clustering) error {
	result := clusterResult{Cost: c.Cost, Clusters: c.Clusters, Seconds: c.Seconds, Method: c.Method, Status: c.Status, Notes: c.Notes}
	text := fmt.Sprintf("%s\nclusters %d, method %s (%s), %v\n", c.Guarantee(), c.Clusters, c.Method, c.Status, roundedDuration(c.Seconds))
	text += borrowedBound(c)
	if c.Bounded {
		result.Lower, result.BoundFrom = &c.Lower, c.BoundFrom
	}
	if c.Rules != nil {
		result.Rules = c.Rules.String()
		text += "rules kept: " + result.Rules + "\n"
	}
	switch {
	case c.UnderRules:
		result.BoundOn = "ruled"
	case c.Rules != nil && c.Bounded:
		result.BoundOn = "unruled"
	}
	if c.Certificate != nil {
		result.Certified = &c.Certified
	}
	if ratio, defined := c.Ratio(); defined {
		result.Ratio = &ratio
	}
	if q, upper, known := c.Modularity(); known {
		result.Modularity = &q
		if c.Bounded {
			result.ModularityUpper = &upper
		}
	}
	if c.Changes != nil {
		result.ChangesResult = newChangesResult(c.Changes)
		text += c.Changes.String() + "\n"
	}
	if a, err := c.CompareTruth(); err == nil {
		result.F1, result.BCubedF1 = &a.F1, &a.BCubedF1
		result.NMI, result.ARI, result.AMI, result.LeftOut = &a.NMI, &a.ARI, &a.AMI, &a.LeftOut
		text += fmt.Sprintf("NMI %.3f, ARI %.3f, AMI %.3f", a.NMI, a.ARI, a.AMI)
		if a.LeftOut > 0 {
			text += fmt.Sprintf(", without the %d nodes that have no ground truth", a.LeftOut)
		}
		text += fmt.Sprintf("\npairwise F1 %.3f, B-cubed F1 %.3f", a.F1, a.BCubedF1)
	}
	return printResult(command, result, text)
}
