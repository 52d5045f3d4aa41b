package main

import (
	"strings"
	"testing"
)

func TestABorrowedBoundSaysWhereItCameFrom(t *testing.T) {
	source := clusterInput(t, "star.csv", "source,target\nhub,a\nhub,b\nhub,c\nhub,d\nhub,e\nhub,f\n")
	pivot := []string{"cluster", source, "--method", "pivot"}
	for _, step := range []struct{ command, words string }{{"solve", "a solve of CC-LP"}, {"prove", "an earlier proof"}} {
		runCommand(t, step.command, source)
		if text := runCommand(t, pivot...).stdout; !strings.Contains(text, "\nthe bound is from "+step.words+"\n") {
			t.Errorf("after %s:\n%s", step.command, text)
		}
		if origin := runJSON[clusterResult](t, pivot...).BoundFrom; origin != step.command {
			t.Errorf("after %s, bound_from is %q", step.command, origin)
		}
	}
}
