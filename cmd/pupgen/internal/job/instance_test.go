package job

import (
	"bufio"
	"bytes"
	"fmt"
	"math"
	"reflect"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
)

func roundTrip(t *testing.T, in *pup.Instance) (back *pup.Instance, size int) {
	t.Helper()
	var file bytes.Buffer
	if err := writeInstance(&file, in); err != nil {
		t.Fatal(err)
	}
	size = file.Len()
	back, err := readInstance(&file)
	if err != nil {
		t.Fatal(err)
	}
	return back, size
}

func rulesOf(in *pup.Instance) (text string) {
	for _, r := range in.SideRules() {
		text += fmt.Sprintf("%+v", *r)
	}
	return text
}

func TestInstanceComesBackTheSame(t *testing.T) {
	for seed := range uint64(6) {
		for _, in := range awkward(seed, 9, 6) {
			if back, _ := roundTrip(t, in); in.SideRules() == nil && !reflect.DeepEqual(back, in) ||
				!reflect.DeepEqual(back.Stated().Customers, in.Stated().Customers) || rulesOf(back) != rulesOf(in) {
				t.Fatalf("got %+v, want %+v", back, in)
			}
		}
	}
}

func TestMapComesBackWithoutItsPairs(t *testing.T) {
	p := pup.Problem{
		AtLeast: 2, AtMost: 9, Metric: &pup.Metric{Formula: pup.GreatCircle, Rounding: pup.RoundUp},
		Geographic: true, HasDemands: true, HasUnservedCost: true, UnservedCost: 0.1,
	}
	for k := range 1000 {
		at := &pup.Point{X: math.Copysign(float64(k)/7, -1), Y: float64(k%90) / 3} // the first is -0
		p.Customers = append(p.Customers, pup.Customer{ID: fmt.Sprint("\xff\n", k), Location: at, Demand: float64(k) / 3})
		p.Sites = append(p.Sites, pup.Site{Location: at})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	back, size := roundTrip(t, in)
	if !back.OnDemand() || size > 100_000 || !reflect.DeepEqual(back.Stated(), in.Stated()) || !math.Signbit(back.Site(0).Location.X) {
		t.Errorf("the map changed, in a file of %d bytes", size)
	}
	if plan := (pup.Plan{3, 500}); back.Cost(plan) != in.Cost(plan) {
		t.Errorf("a plan costs %v, and then %v", in.Cost(plan), back.Cost(plan))
	}
}

// A new field of the problem must be added to the codec, with a new version of the format.
func TestCodecHasEveryField(t *testing.T) {
	var want, got pup.Problem
	var fill func(reflect.Value)
	next := int64(0)
	fill = func(v reflect.Value) {
		switch next++; v.Kind() {
		case reflect.Struct:
			for k := range v.NumField() {
				if v.Field(k).Type() != reflect.TypeFor[*pup.Logit]() { // its parts are drawn anew
					fill(v.Field(k))
				}
			}
		case reflect.Pointer:
			v.Set(reflect.New(v.Type().Elem()))
			fill(v.Elem())
		case reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 1, 1))
			fill(v.Index(0))
		case reflect.Interface:
		case reflect.Bool:
			v.SetBool(true)
		case reflect.String:
			v.SetString(fmt.Sprint(next))
		default:
			v.Set(reflect.ValueOf(next).Convert(v.Type()))
		}
	}
	fill(reflect.ValueOf(&want).Elem())
	want.Rules = nil                                    // TestInstanceComesBackTheSame has them
	want.Minimize, want.ThenCost = pup.TotalCost, false // a job has no other objective
	var file bytes.Buffer
	writer := codec{to: bufio.NewWriter(&file)}
	writer.problem(&want)
	flushed := writer.to.Flush()
	reader := codec{from: bufio.NewReader(&file)}
	if reader.problem(&got); flushed != nil || reader.err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v; want %+v", got, reader.err, want)
	}
}

// awkward draws an instance of every kind, with every set of parts, and with side rules.
func awkward(seed uint64, customers, sites int) map[string]*pup.Instance {
	all := map[string]*pup.Instance{}
	for _, kind := range testkit.Kinds {
		all[kind.Name] = kind.Sized(seed, customers, sites)
	}
	for _, parts := range testkit.Combinations() {
		all[parts.String()] = parts.Sized(seed, customers, sites)
		if uint64(parts)%3 == seed%3 {
			all[parts.String()+"+scenarios"] = testkit.WithScenarios(parts.Sized(seed, customers/2, sites), seed)
		}
	}
	for k := range uint64(8) {
		all[fmt.Sprint("rules", k)] = testkit.Ruled(8*seed+k, customers, sites)
	}
	return all
}
