package datasets

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/load/unpack"
)

// circle is a list of friends that an ego drew up.
type circle struct {
	ego     int
	name    string
	members []string
}

func (c circle) String() string { return fmt.Sprintf("%d/%s", c.ego, c.name) }

// parseFacebook joins the ego networks: the friendships in EGO.edges, and the ego to each node in EGO.feat.
func parseFacebook(ctx context.Context, file string, data []byte) (*connectors.Result, error) {
	limits := unpack.Limits{Size: copyLimits.Unpacked, Line: copyLimits.Line}
	data, err := unpack.Inflate(ctx, data, limits)
	if err != nil {
		return nil, err
	}
	members, err := unpack.Members(ctx, data, limits)
	if err != nil {
		return nil, err
	}
	var edges bytes.Buffer
	var circles []circle
	files := map[int]map[string]string{} // by ego and kind
	for _, member := range members {
		stem, kind, _ := strings.Cut(path.Base(member.Name), ".")
		ego, err := strconv.Atoi(stem)
		if err != nil {
			continue
		}
		content, err := member.Read()
		if err != nil {
			return nil, err
		}
		if files[ego] == nil {
			files[ego] = map[string]string{}
		}
		files[ego][kind] = string(content)
		for line := range strings.Lines(files[ego][kind]) {
			switch first := strings.Fields(line[:min(len(line), 32)]); {
			case len(first) == 0:
			case kind == "edges":
				fmt.Fprintln(&edges, strings.TrimSpace(line))
			case kind == "feat":
				fmt.Fprintln(&edges, ego, first[0])
			case kind == "circles":
				circles = append(circles, circle{ego, first[0], strings.Fields(line)[1:]})
			}
		}
	}
	result, err := connectors.ReadBytes(ctx, file, edges.Bytes(), connectors.Options{Format: "edges", Limits: copyLimits})
	if err != nil {
		return nil, err
	}
	names := result.Instance.Names()
	if result.Instance, err = result.Instance.WithTruth(smallestCircles(names, circles)); err == nil {
		result.Instance, err = result.Instance.WithAttributes(profiles(names, files, circles))
	}
	return result, err
}

// profiles returns the egos and the circles of each node, and the fields of its profile, whose values SNAP replaced by numbers.
// Several values are joined by commas.
func profiles(names []string, files map[int]map[string]string, circles []circle) (attributes []signed.Attribute) {
	fields := map[string]map[string][]string{} // by field and node
	add := func(field, node, value string) {
		if fields[field] == nil {
			fields[field] = map[string][]string{}
		}
		fields[field][node] = append(fields[field][node], value)
	}
	for _, c := range circles {
		for _, member := range c.members {
			add("circles", member, c.String())
		}
	}
	for ego, own := range files {
		// A line of EGO.featnames is such as "7 education;school;id;anonymized feature 341".
		var features [][2]string
		for line := range strings.Lines(own["featnames"]) {
			_, feature, _ := strings.Cut(strings.TrimSpace(line), " ")
			field, value, _ := strings.Cut(feature, ";anonymized feature ")
			features = append(features, [2]string{strings.ReplaceAll(strings.TrimSuffix(field, ";id"), ";", "_"), value})
		}
		// A line of EGO.feat is a node and a 0 or 1 for each feature. EGO.egofeat lacks the node.
		for line := range strings.Lines(fmt.Sprintf("%d %s\n%s", ego, own["egofeat"], own["feat"])) {
			cells := strings.Fields(line)
			for i, cell := range cells {
				if i == 0 {
					add("egos", cell, strconv.Itoa(ego))
				} else if cell == "1" && i <= len(features) && features[i-1][0] != "" {
					add(features[i-1][0], cells[0], features[i-1][1])
				}
			}
		}
	}
	for _, field := range slices.Sorted(maps.Keys(fields)) {
		values := make([]string, len(names))
		for u, name := range names {
			list := fields[field][name]
			slices.SortFunc(list, func(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) })
			values[u] = strings.Join(slices.Compact(list), ",")
		}
		attributes = append(attributes, signed.Attribute{Name: field, Values: values})
	}
	return attributes
}

// smallestCircles labels each node with the smallest circle that holds it, with ties broken by ego and then by name.
func smallestCircles(names []string, circles []circle) *signed.Truth {
	slices.SortFunc(circles, func(a, b circle) int {
		return cmp.Or(cmp.Compare(len(a.members), len(b.members)), cmp.Compare(a.ego, b.ego), cmp.Compare(a.name, b.name))
	})
	truth := &signed.Truth{Labels: slices.Repeat([]int{signed.Unlabelled}, len(names))}
	unlabelled := map[string]int{}
	for u, name := range names {
		unlabelled[name] = u
	}
	for _, c := range circles {
		before := len(unlabelled)
		for _, member := range c.members {
			if u, waiting := unlabelled[member]; waiting {
				truth.Labels[u] = len(truth.Classes)
				delete(unlabelled, member)
			}
		}
		if len(unlabelled) < before {
			truth.Classes = append(truth.Classes, c.String())
		}
	}
	return truth
}
