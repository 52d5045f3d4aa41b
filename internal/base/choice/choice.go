// Package choice defines the names that options and flags take, such as those of the methods and the formats.
// Package ccnb exports them. They stand in files, cache keys and users' scripts, so none may change.
package choice

// The built-in methods of clustering.
const (
	MethodSearch             = "search"
	MethodExact              = "exact"
	MethodShortSearch        = "short-search"
	MethodAsk                = "ask"
	MethodPivot              = "pivot"
	MethodKwikCluster        = "kwikcluster"
	MethodQECC               = "qecc"
	MethodLPPivot            = "lp-pivot"
	MethodAdaptivePivot      = "adaptive-pivot"
	MethodSparseLPPivot      = "sparse-lp-pivot"
	MethodSparseIntersection = "sparse-intersection"
	MethodSparseFallback     = "sparse-fallback"
	MethodSparseKept         = "sparse-kept"
	MethodRandom             = "random"
	MethodSingletons         = "singletons"
	MethodOneCluster         = "one-cluster"
	MethodGAEC               = "gaec"
	MethodGAECKL             = "gaec-kl"
	MethodQECCHeur           = "qecc-heur"
	MethodMatchFlipPivot     = "match-flip-pivot"
	MethodModifiedPivot      = "modified-pivot"
	MethodAgreement          = "agreement"
)

// The rounding functions of the LP methods.
const (
	RoundingFanLeeLee = "fan-lee-lee"
	RoundingChawla    = "chawla"
	RoundingIdentity  = "identity"
)

// The imputations of Sparse-LP-Pivot.
const (
	ImputationNarrowest    = "narrowest"
	ImputationIntersection = "intersection"
	ImputationFallback     = "fallback"
)

// The parameters of a sweep.
const (
	OverThreshold = "threshold"
	OverAbsent    = "absent"
	OverGamma     = "gamma"
)

// The metrics of a search for neighbours.
const (
	MetricCosine    = "cosine"
	MetricEuclidean = "euclidean"
)

// The rules that merge the rows of a pair.
const (
	RepeatsSum   = "sum"
	RepeatsMean  = "mean"
	RepeatsMin   = "min"
	RepeatsMax   = "max"
	RepeatsFirst = "first"
	RepeatsLast  = "last"
	RepeatsError = "error"
)

// The rules for a pair with rows of both signs.
const (
	ConflictsNet      = "net"
	ConflictsPositive = "positive"
	ConflictsNegative = "negative"
	ConflictsDrop     = "drop"
	ConflictsError    = "error"
)

// The rules for self-loops.
const (
	SelfLoopsDrop  = "drop"
	SelfLoopsError = "error"
)

// The formats of a source.
const (
	FormatParquet = "parquet"
	FormatCSV     = "csv"
	FormatTSV     = "tsv"
	FormatXLSX    = "xlsx"
	FormatArrow   = "arrow"
	FormatNPY     = "npy"
	FormatNPZ     = "npz"
	FormatMAT     = "mat"
	FormatGML     = "gml"
	FormatGraphML = "graphml"
	FormatGEXF    = "gexf"
	FormatJSON    = "json"
	FormatMTX     = "mtx"
	FormatPajek   = "pajek"
	FormatDL      = "dl"
	FormatSIF     = "sif"
	FormatNCOL    = "ncol"
	FormatMETIS   = "metis"
	FormatPACE    = "pace"
	FormatCPLib   = "cplib"
)

// The paper's experiments.
const (
	ExperimentCoreset     = "coreset"
	ExperimentConstraints = "constraints"
	ExperimentWitness     = "witness"
	ExperimentBaselines   = "baselines"
	ExperimentRobustness  = "robustness"
	ExperimentLowerBound  = "lower-bound"
	ExperimentRealData    = "real-data"
)

// The families of generated instances.
const (
	FamilyEuclidean = "euclidean"
	FamilyGeneral   = "general"
	FamilySBM       = "sbm"
)
