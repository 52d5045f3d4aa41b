package ccnb

type loadSettings struct{}
