package ccnb

import (
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/layout"
)

// The built-in methods, for [Method] and [Methods]. Any of them followed by "+local" ends with moves of single nodes.
const (
	MethodSearch             = choice.MethodSearch             // the best clustering that it can find; the default
	MethodExact              = choice.MethodExact              // a proven optimum, or the gap at the time limit
	MethodShortSearch        = choice.MethodShortSearch        // the search with a hundredth of its work
	MethodAsk                = choice.MethodAsk                // Ask, with the instance's signs as the answers
	MethodPivot              = choice.MethodPivot              // PIVOT, which sees every sign
	MethodKwikCluster        = choice.MethodKwikCluster        // PIVOT on the positive pairs of a sample
	MethodQECC               = choice.MethodQECC               // PIVOT until a budget of queries is spent
	MethodLPPivot            = choice.MethodLPPivot            // Full LP-PIVOT
	MethodAdaptivePivot      = choice.MethodAdaptivePivot      // LP-PIVOT that reads only the pivots' rows
	MethodSparseLPPivot      = choice.MethodSparseLPPivot      // LP-PIVOT that reads x on a sample
	MethodSparseIntersection = choice.MethodSparseIntersection // the same, with ImputationIntersection
	MethodSparseFallback     = choice.MethodSparseFallback     // the same, with ImputationFallback
	MethodSparseKept         = choice.MethodSparseKept         // the same, and clustered nodes stay witnesses
	MethodRandom             = choice.MethodRandom             // the paper's uniform baseline
	MethodSingletons         = choice.MethodSingletons         // every node alone
	MethodOneCluster         = choice.MethodOneCluster         // all nodes together
	MethodGAEC               = choice.MethodGAEC               // greedy additive edge contraction
	MethodGAECKL             = choice.MethodGAECKL             // GAEC, and then Kernighan–Lin with joins
	MethodQECCHeur           = choice.MethodQECCHeur           // QECC whose pivots are ends of positive pairs
	MethodMatchFlipPivot     = choice.MethodMatchFlipPivot     // PIVOT after the signs of open wedges are flipped
	MethodModifiedPivot      = choice.MethodModifiedPivot      // PIVOT that expels and admits nodes
	MethodAgreement          = choice.MethodAgreement          // joins nodes whose neighbourhoods nearly agree
)

// The rounding functions, for [Rounding].
const (
	RoundingFanLeeLee = choice.RoundingFanLeeLee // the default
	RoundingChawla    = choice.RoundingChawla
	RoundingIdentity  = choice.RoundingIdentity
)

// How Sparse-LP-Pivot fills in the pairs that it did not read, for [Imputation].
const (
	ImputationNarrowest    = choice.ImputationNarrowest    // from the narrowest witness interval; the default
	ImputationIntersection = choice.ImputationIntersection // from the intersection of all intervals
	ImputationFallback     = choice.ImputationFallback     // the narrowest's upper end, if Γ̄w is above 0.1
)

// The parameters of [Sweep].
const (
	OverThreshold = choice.OverThreshold // the Threshold of similarities or distances
	OverAbsent    = choice.OverAbsent    // the weight of an absent pair
	OverGamma     = choice.OverGamma     // the resolution γ of modularity
)

// How [Neighbors] compares vectors, for [Metric].
const (
	MetricCosine    = choice.MetricCosine // the default
	MetricEuclidean = choice.MetricEuclidean
)

// Where the variables of a table of samples are, for [Correlate].
const (
	CorrelateColumns = layout.ByColumns
	CorrelateRows    = layout.ByRows
)

// How the rows of one pair merge, for [Repeats].
const (
	RepeatsSum   = choice.RepeatsSum
	RepeatsMean  = choice.RepeatsMean
	RepeatsMin   = choice.RepeatsMin
	RepeatsMax   = choice.RepeatsMax
	RepeatsFirst = choice.RepeatsFirst
	RepeatsLast  = choice.RepeatsLast
	RepeatsError = choice.RepeatsError // refuse a pair with several rows
)

// What becomes of a pair with rows of both signs, for [Conflicts].
const (
	ConflictsNet      = choice.ConflictsNet      // merge them all; the default
	ConflictsPositive = choice.ConflictsPositive // merge only the positive rows
	ConflictsNegative = choice.ConflictsNegative // merge only the negative rows
	ConflictsDrop     = choice.ConflictsDrop     // give the pair the weight 0
	ConflictsError    = choice.ConflictsError    // refuse the source
)

// What becomes of a row that joins a node to itself, for [SelfLoops].
const (
	SelfLoopsDrop  = choice.SelfLoopsDrop  // drop the row, and keep the node; the default
	SelfLoopsError = choice.SelfLoopsError // refuse the source
)

// The formats of a source, for [Format].
const (
	FormatParquet = choice.FormatParquet
	FormatCSV     = choice.FormatCSV
	FormatTSV     = choice.FormatTSV
	FormatXLSX    = choice.FormatXLSX
	FormatArrow   = choice.FormatArrow
	FormatNPY     = choice.FormatNPY
	FormatNPZ     = choice.FormatNPZ
	FormatMAT     = choice.FormatMAT
	FormatGML     = choice.FormatGML
	FormatGraphML = choice.FormatGraphML
	FormatGEXF    = choice.FormatGEXF
	FormatJSON    = choice.FormatJSON
	FormatMTX     = choice.FormatMTX
	FormatPajek   = choice.FormatPajek
	FormatDL      = choice.FormatDL
	FormatSIF     = choice.FormatSIF
	FormatNCOL    = choice.FormatNCOL
	FormatMETIS   = choice.FormatMETIS
	FormatPACE    = choice.FormatPACE
	FormatCPLib   = choice.FormatCPLib
	FormatEdges   = layout.Edges  // any table or array, read as an edge list
	FormatMatrix  = layout.Matrix // any table or array, read as a matrix
)

// What solves CC-LP, for [Engine].
const (
	EngineAuto       = string(lp.Auto)       // first-order, and then HiGHS where that is affordable; the default
	EngineHiGHS      = string(lp.HiGHS)      // the paper's cutting planes
	EngineFirstOrder = string(lp.FirstOrder) // needs no HiGHS
)

// The paper's experiments, for [Experiment].
const (
	ExperimentCoreset     = choice.ExperimentCoreset
	ExperimentConstraints = choice.ExperimentConstraints
	ExperimentWitness     = choice.ExperimentWitness
	ExperimentBaselines   = choice.ExperimentBaselines
	ExperimentRobustness  = choice.ExperimentRobustness
	ExperimentLowerBound  = choice.ExperimentLowerBound
	ExperimentRealData    = choice.ExperimentRealData
)

// The families of generated instances, for [Families].
const (
	FamilyEuclidean = choice.FamilyEuclidean
	FamilyGeneral   = choice.FamilyGeneral
	FamilySBM       = choice.FamilySBM
)

// The sizes at which experiments run, for [InProfile], and as [Profile] returns them.
const (
	ProfileQuick = string(experiment.Quick) // seconds for each experiment; the default
	ProfilePaper = string(experiment.Paper) // the paper's sizes, and 20 repetitions
)
