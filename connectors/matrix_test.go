package connectors

import "testing"

const (
	correlations = ",a,b,c\na,1,0.8,-0.5\nb,0.8,1,0.25\nc,-0.5,0.25,1\n"
	correlated   = "a-b:0.8 a-c:-0.5 b-c:0.25 absent:0"
	unnamed      = "0-1:0.8 0-2:-0.5 1-2:0.25 absent:0"
	ring         = "0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n"
	ringWant     = "0-1:1 0-3:1 1-2:1 2-3:1 absent:-1"
)

var matrices = []sample{
	{about: "pandas", text: correlations, want: correlated, says: "Ignored the diagonal"},
	{about: "named corner", text: "gene" + correlations, want: correlated},
	{about: "title and semicolons", text: "Correlations;;;\n" + swap(correlations, ",", ";", ".", ",", "-", "−"), want: correlated},
	{about: "R", text: swap(correlations[1:], ",", " "), want: correlated},
	{about: "R's respelt names", text: ",X1,a.b\n1,1,0.5\na b,0.5,1\n", want: "1-a b:0.5 absent:-1"},
	{about: "names above only", text: "a,b,c\n1,0.8,-0.5\n0.8,1,0.25\n-0.5,0.25,1\n", want: correlated},
	{about: "names beside only", text: correlations[7:], want: correlated},
	{about: "named like an edge list", text: swap(correlations, "a", "u", "b", "v", "c", "w"), want: "u-v:0.8 u-w:-0.5 v-w:0.25 absent:0"},
	{about: "rows in another order", text: ",a,b,c\nc,-0.5,0.25,1\na,1,0.8,-0.5\nb,0.8,1,0.25\n", want: correlated},
	{about: "NumPy", text: "1.0e+00 8.0e-01 -5.0e-01\n8.0e-01 1.0e+00 2.5e-01\n-5.0e-01 2.5e-01 1.0e+00\n", want: unnamed},
	{about: "pandas with no names", text: swap(correlations, "a", "0", "b", "1", "c", "2"), want: unnamed},
	{about: "pandas with no names or index", text: "0,1,2\n1,0.8,-0.5\n0.8,1,0.25\n-0.5,0.25,1\n", want: unnamed},
	{about: "lower triangle", text: ",a,b,c\na,1\nb,0.8,1\nc,-0.5,0.25,1\n", want: correlated},
	{about: "upper triangle", text: ",a,b,c\na,,0.8,-0.5\nb,,,0.25\nc,,,\n", want: correlated},
	{about: "a triangle of zeros", text: ",a,b\na,1,0.75\nb,0,1\n", options: Options{Threshold: new(0.5)}, want: "a-b:0.25 absent:-1"},
	{about: "anything on the diagonal", text: swap(correlations, ",1", ",NaN"), want: correlated},
	{about: "threshold", text: correlations, options: Options{Threshold: new(0.25)}, want: "a-b:0.55 a-c:-0.75 b-c:0 absent:0"},
	{about: "adjacency", text: ring, want: ringWant},
	{about: "zeros under a threshold", text: ring, options: Options{Threshold: new(0.5)}, want: "0-1:0.5 0-2:-0.5 0-3:0.5 1-2:0.5 1-3:-0.5 2-3:0.5 absent:0"},
	{about: "directed adjacency", text: "0 1 0 0\n1 0 1 0\n0 0 0 1\n1 0 0 0\n", want: ringWant, says: "not symmetric"},
	{about: "asymmetric", text: ",a,b\na,0,1\nb,2,0\n", want: "a-b:1.5 absent:-1", says: "the mean"},
	{about: "all similar", text: swap(ring, "0", "2"), want: "0-1:1 0-2:2 0-3:1 1-2:1 1-3:2 2-3:1 absent:-1", says: "--threshold"},
	{about: "nodes named like the header", text: "source,target,weight\ntarget,1,2\nweight,1,3\n", want: "1-target:2 1-weight:3 absent:-1"},
	{about: "three edges", text: "1,2,3\n2,3,1\n3,1,2\n", want: "1-2:3 1-3:2 2-3:1 absent:-1"},
	{about: "three edges from 0", text: "0,1,2\n1,2,-1\n0,2,0.5\n", want: "0-1:2 0-2:0.5 1-2:-1 absent:0"},
	{about: "four edges from 0", text: "0,1,2\n1,2,-1\n0,2,0.5\n2,3,1\n", want: "0-1:2 0-2:0.5 1-2:-1 2-3:1 absent:0"},
	{about: "four edges with times", text: "1,2,1,50\n2,3,-1,51\n3,4,1,52\n9,1,1,53\n", want: "1-2:1 1-9:1 2-3:-1 3-4:1 absent:0"},
	{about: "three by three, as told", text: "0 1 1\n1 0 0\n1 0 0\n", options: Options{Format: "matrix"}, want: "0-1:1 0-2:1 absent:-1"},
	{about: "three by three", text: "0 1 1\n1 0 0\n1 0 0\n", says: "--format"},
	{about: "NaN", text: swap(correlations, "0.25", "NaN"), says: `row 3, column 4 ("c")`},
	{about: "a hole", text: swap(correlations, "b,0.8", "b,"), says: `row 3, column 2 ("a"): the number is missing`},
	{about: "an empty row and column", text: ",a,b,c\na,1,0.8,\nb,0.8,1,\nc,,,\n", says: "the number is missing"},
	{about: "truncated", text: correlations[:len(correlations)-14], says: "truncated"},
	{about: "truncated with no names", text: ring[:24], says: "truncated"},
	{about: "truncated within a row", text: correlations[:len(correlations)-8], says: "row 4, column 3"},
	{about: "other rows than columns", text: ",p,q,r,s\na,1,0.5,0,0\nb,0,1,0,0\nc,0,0,1,0\nd,0,0,0,1\n", says: "must name the same nodes"},
	{about: "measurements", text: ",x,y,z\na,0.1,0.2,0.3\nb,0.4,0.5,0.6\nc,0.7,0.8,0.9\nd,1.1,1.2,1.3\n", says: "not a square matrix"},
	{about: "stars", text: swap(correlations, "0.8", "0.8**", "-0.5", "(0.5)"), says: `row 2, column 3 ("b"): "0.8**" is not a number`},
	{about: "a total", text: correlations + "Total,1,2,3\n", says: "row 5: the matrix is not square"},
	{about: "repeated name", text: swap(correlations, "c", "a"), says: `two nodes are named "a"`},
}

func TestMatrices(t *testing.T) { checkSamples(t, matrices) }
