package ccnb

type solveSettings struct{}
