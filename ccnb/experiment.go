package ccnb

type experimentSettings struct{}
