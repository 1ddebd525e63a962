package subtree

import (
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
)

var root = Node{Status: make([]pup.Status, 3), Least: 1, Most: 3}

// sample opens site 0 and splits on the count; without site 0 it gives all up.
func sample() Outline {
	tree := NewTree(root)
	with, without := tree.Split(OnSite, 0, 7)
	a, b := without.Split(OnSite, 1, 8)
	a.Close()
	b.Close()
	with.Raise(5)
	with.Fix(2, pup.Closed)
	with.Split(OnCount, 1, 9)
	return tree.Outline(nil)
}

func TestLeavesFollowTheTree(t *testing.T) {
	outline, status := sample(), []pup.Status{pup.Open, pup.Free, pup.Closed}
	got, err := outline.Leaves([]Node{root})
	want := []Node{{status, 2, 3, 5, 0}, {status, 1, 1, 5, 9}}
	if err != nil || !slices.EqualFunc(got, want, Node.Equal) || len(outline) != 5 {
		t.Errorf("got %v, %v from %v", got, err, outline)
	}
	if hull := Hull(got); !hull.Equal(Node{Status: status, Least: 1, Most: 3}) {
		t.Errorf("got the hull %v", hull)
	}
}

func TestClosingALeafTwiceLeavesItsSiblingOpen(t *testing.T) {
	tree := NewTree(root)
	first, _ := tree.Split(OnSite, 0, 1)
	first.Close()
	first.Close()
	if got, err := tree.Outline(nil).Leaves([]Node{root}); err != nil || len(got) != 1 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestOutlineThatDoesNotCoverIsRefused(t *testing.T) {
	for k := range sample() {
		if _, err := slices.Delete(sample(), k, k+1).Leaves([]Node{root}); err == nil {
			t.Errorf("it passed without step %d", k)
		}
	}
	for want, outline := range map[string]Outline{
		"does not account": nil,
		"more nodes":       {{Kind: Closed}, {Kind: Closed}},
		"site 4":           {{Kind: Closed, Opens: []int{3}}},
		"site 2":           {{Kind: OnSite, At: 1, Shuts: []int{1}}, {Kind: Closed}, {Kind: Closed}},
		"unknown kind":     {{}},
	} {
		if _, err := outline.Leaves([]Node{root}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
