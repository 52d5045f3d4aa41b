package ccnb

type clusterSettings struct{}
