package lab

import "testing"

func TestAskInGoNBSpendsOnlyWhenItIsMeantTo(t *testing.T) {
	const declarations = importCell + `
import "context"
var in = ccnb.Must(ccnb.SBM(40, 3, 0.9))
var calls = 0
func same(ctx context.Context, a, b ccnb.Record) (float64, error) {
	if calls++; calls == 31 {
		fmt.Println("press stop")
		<-ctx.Done()
		return 0, ctx.Err()
	}
	return max(0, math.Copysign(1, in.Weight(a.Node, b.Node))), nil
}
var x = ccnb.Must(ccnb.Ask(in, ccnb.JudgeFunc(1, same), 50))
`
	const tell = "%%\nfmt.Print(x.Stopped, ` `, x.Answers, x.Asked)"
	const prompt = `var x = ccnb.Must(ccnb.Ask(in, ccnb.JudgePrompt(), 5, ccnb.Answers("mine.csv")))` + "\n"
	cells := []kernelCell{
		{Code: declarations + tell, want: "interrupted 30 30"},
		{Code: tell + "; fmt.Print(` still`)", want: "interrupted 30 0 still"},
		{Code: declarations + tell, want: "budget 50 20"},
		{Code: tell, want: "budget 50 0"},
		{Code: prompt + tell, Typed: []string{"y", "mm", "n"}, want: "pair pair pair pair waiting 2 2"},
		{Code: tell + "; fmt.Print(` still`)", want: "interrupted 2 0 still"},
	}
	runCells(t, cells)
}
