// Package ccnb clusters things from pairwise opinions that conflict, and proves how near the best clustering it came.
// It is the one import of a notebook, and works in any Go program.
//
//	in := ccnb.Must(ccnb.Load("pairs.csv"))
//	proof := ccnb.Must(ccnb.Prove(in, ccnb.TimeLimit(time.Minute)))
//	ccnb.Show(proof)
//
// The calls follow by task, each with its options. Every call also takes [Context], [OnProgress], [OnIgnored] and [Strict].
// An option that a call has no use for gets a note on standard error. Where an option takes a name,
// there are constants for it, such as [MethodExact] and [FormatCSV].
//
// # Get an instance
//
//   - [Load] reads a file, a URL or a data set. Options:
//     for the weights, [Absent], [Threshold], [Distances], [Probabilities] and [Modularity];
//     for the file, [Format], [Member], [Sheet], [Relation], [Refresh] and [ReadLimits];
//     for text, [Header], [SkipRows], [Delimiter], [Decimal], [Encoding] and [Comments];
//     for the columns, [Columns], [WeightColumn] and [SignColumn];
//     for the nodes, [NodeTable], [NodeColumn] and [TruthColumn];
//     for awkward rows, [Repeats], [Conflicts] and [SelfLoops];
//     for samples, [Correlate], [Spearman], [IgnoreColumns] and [Threads];
//     for vectors and text, [Neighbors], [Metric], [VectorColumn], [Text], [Seed] and [NoCache].
//   - [LoadRecords] reads a table with a row for each node. Options: those of [Load].
//   - [FromMatrix], [FromGraph], [FromPoints] and [FromSQL] take data that is already in Go. Options: those of [Load].
//   - [SBM], [Euclidean], [General], [HiddenCliqueD0], [HiddenCliqueD1] and [MetricViolation] draw random ones. Options: [Seed].
//   - [Catalogue] names the data sets, and [Wrap] takes an instance of package signed.
//
// # Cluster
//
//   - [Cluster] finds a cheap clustering. Options: [Method], [Own], [Using], [Previous], [Seed], [TimeLimit], [Threads] and [NoCache];
//     the rules [MaxClusters], [MaxSize], [Together], [Apart], [OnePer], [Constraints] and [KeepPrevious];
//     for the paper's methods, [SampleSize], [Rounding], [Imputation] and those of [Solve].
//   - [Evaluate] and [LoadClustering] take labels of your own. Options: [Using], [Previous], [NoCache] and the rules.
//   - [Polish] improves any clustering. Options: [Seed], [TimeLimit], [Threads] and those of [Evaluate].
//   - [Ask] clusters records from few questions to a [JudgeFunc], [JudgeProgram], [JudgeFile] or [JudgePrompt].
//     Options: [Answers], [Prior], [Text], [Neighbors], [Batch], [Previous], [Seed], [Threads], [NoCache] and the rules.
//
// # Prove
//
//   - [Prove] clusters, and proves a lower bound on every clustering's cost.
//     Options: [Start], [Gap], [TimeLimit], [MaxRounds], [Seed], [Threads] and [NoCache].
//   - [Solve] solves the linear relaxation CC-LP.
//     Options: [Engine], [Gap], [TimeLimit], [MaxRounds], [OneCut], [WarmStart], [Threads] and [NoCache].
//   - [CheckCertificate] and [LoadCertificate] check a saved certificate.
//
// # Look inside
//
//   - The methods of [Clustering] give its tables, figures and comparisons.
//   - [Sweep] clusters at each value of a parameter. Options: [AimAtClusters], [AimAtPairs] and those of [Cluster].
//   - [SweepResolution] does so for the absent weight alone. Options: those of [Cluster].
//   - [Consensus] says what several runs agree on. Options: [Repetitions], [Resample] and those of [Cluster].
//   - [CompareFiles] compares two tables of clusters. Options: [NodeColumn] and [TruthColumn].
//
// # Compare methods
//
//   - [Study] runs your choice of methods on your instances. Options: [Sources] with those of [Load], [On], [Families], [Sizes], [Draws];
//     [Methods], [Own], [Program], [Grid], [Budgets], [Rounding], [Engine], [Gap], [MaxRounds];
//     [Repetitions], [Seed], [TimeLimit], [Threads], [InProfile], [KeepRuns], [Retry] and [NoCache].
//   - [GridValue] gives a method of your own its parameter in a study.
//   - [Experiment] runs one of the paper's experiments. Options: [InProfile], [On], [Families], [Sizes], [Draws], [Corruption];
//     [Methods], [Own], [Samplers], [Budgets], [Rounding], [Engine], [Gap], [MaxRounds], [WarmStart];
//     [RandomClusterings], [RelativeError], [Repetitions], [Seed], [Threads] and [NoCache].
//   - [ExperimentShard] and [ExperimentOnSlurm] run either in parts, and [Merge] joins those. They take the options of the whole run.
//   - [Claims] sets the paper's claims beside measurements.
//     Options: [InProfile], [Repetitions], [Engine], [Gap], [MaxRounds], [Seed], [Threads] and [NoCache].
//
// # In a notebook
//
//   - [Show] draws any result, and [ReadTable] reads a table back from a file.
//   - [Must] and [Check] end a cell at an error.
//   - [Cached] keeps a slow value of your own for later cells, and [InputFile] tells it of a file.
//   - [Profile] and [ByProfile] let a notebook follow the size of a report.
//   - [CheckLoadOptions], [CheckClusterOptions] and [PlanExperiment] find a wrong option before any work is done.
//
// The packages below this one take a context and return errors. This one adds
// what a cell wants: the stop button, live progress and a cache on disk.
// The manual begins with docs/tutorial.md, and docs/concepts.md defines the terms.
package ccnb
