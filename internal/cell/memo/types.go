package memo

import (
	"fmt"
	"reflect"
	"regexp"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// typeSet holds the types that a result and the inputs are made of. Only those can be named in a stored interface.
type typeSet struct {
	list    []reflect.Type
	numbers map[reflect.Type]int
	// shapes spells them all out, and ownNames holds those that the notebook declares.
	shapes   strings.Builder
	ownNames map[string]bool
}

func newTypeSet() *typeSet {
	s := &typeSet{numbers: map[reflect.Type]int{}, ownNames: map[string]bool{}}
	for _, plain := range []any{false, "", 0, int32(0), int64(0), uint64(0), []byte{}, []float64{}, []int{}, []string{}, []any{}, map[string]any{}} {
		s.add(reflect.TypeOf(plain))
	}
	return s
}

// ownName also finds the type arguments in the name of a generic type.
var ownName = regexp.MustCompile(`\b` + ownPackage + `\.([\pL\pN_]+)`)

// add returns the type's number.
func (s *typeSet) add(t reflect.Type) int {
	if number, known := s.numbers[t]; known {
		return number
	}
	s.numbers[t], s.list = len(s.list), append(s.list, t)
	for _, match := range ownName.FindAllStringSubmatch(t.String(), -1) {
		s.ownNames[match[1]] = true
	}
	var parts []string
	switch t.Kind() {
	case reflect.Struct:
		for field := range t.Fields() {
			parts = append(parts, fmt.Sprint(field.Name, field.Anonymous, s.add(field.Type), field.Tag))
		}
	case reflect.Map:
		parts = append(parts, fmt.Sprint(s.add(t.Key()), s.add(t.Elem())))
	case reflect.Pointer, reflect.Slice, reflect.Array:
		parts = append(parts, fmt.Sprint(s.add(t.Elem())))
	}
	fmt.Fprintf(&s.shapes, "%d %q %q %v %d %q\n", s.numbers[t], t.PkgPath(), t, t.Kind(), t.Size(), parts)
	return s.numbers[t]
}

// isFlat reports whether a type's memory is its whole value: numbers, with no pointer and no padding.
func isFlat(t reflect.Type) bool {
	if !holdsOnlyData(t.PkgPath()) {
		return false
	}
	switch kind := t.Kind(); kind {
	case reflect.Array:
		return isFlat(t.Elem())
	case reflect.Struct:
		size := uintptr(0)
		for field := range t.Fields() {
			if size += field.Type.Size(); !isFlat(field.Type) || isTiming(t, field.Name) {
				return false
			}
		}
		return size == t.Size()
	default:
		return reflect.Bool <= kind && kind <= reflect.Complex128
	}
}

func isTiming(owner reflect.Type, field string) bool {
	return field == "Seconds" && within(owner.PkgPath(), module)
}

// derivedFields lists the fields of ccnb's types that only speed up what the others say, and are filled when first needed.
var derivedFields = map[string][]string{
	ccnbPath + "/signed.Instance": {"links"},
	ccnbPath + "/signed.Modular":  {"once", "pairs"},
	ccnbPath + "/lp.Metric":       {"once", "graph", "searches"},
}

func isDerived(owner reflect.Type, field string) bool {
	return within(owner.PkgPath(), module) && slices.Contains(derivedFields[owner.PkgPath()+"."+owner.Name()], field)
}

// isOrigin names the way back from an instance to its source. Only a sweep of the threshold takes it, and that spoils the result.
func isOrigin(owner reflect.Type, field string) bool {
	return field == "origin" && owner.PkgPath() == ccnbPath && owner.Name() == "Instance"
}

// restoreDerived completes a decoded struct whose derived fields cannot stay zero.
func restoreDerived(v reflect.Value) bool {
	in, ok := reflect.TypeAssert[*signed.Instance](v.Addr())
	if !ok {
		return true
	}
	alike, err := signed.New(in.Names(), in.Pairs(), 0)
	if err == nil {
		open(v.FieldByName("links")).Set(open(reflect.ValueOf(alike).Elem().FieldByName("links")))
	}
	return err == nil
}

// open lets an unexported field of an addressable struct be read and set.
func open(field reflect.Value) reflect.Value {
	return reflect.NewAt(field.Type(), field.Addr().UnsafePointer()).Elem()
}
