package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A market is a small instance that is solved here without any of pupgen's code.
// Site 0 exists, the last two are rivals, and a set of sites is a bit mask.
type market struct {
	demand               [7]int
	distance, preference [2][7][7]int // by scenario, customer and site
	capacity, opening    [7]int
	lost                 int
	pessimistic          bool
}

const rivalSites = 1<<5 | 1<<6

func newMarket(r *rand.Rand) (m market) {
	m.lost, m.pessimistic = r.IntN(12), r.IntN(2) == 0
	for k := range 7 {
		m.demand[k], m.capacity[k], m.opening[k] = 1+r.IntN(4), 5+r.IntN(10), r.IntN(10)
		for j := range 7 {
			m.distance[0][k][j], m.preference[0][k][j], m.preference[1][k][j] = r.IntN(9), r.IntN(4), r.IntN(4)
		}
	}
	m.distance[1] = m.distance[0]
	return m
}

// outcome returns the expected cost, whether all sites hold their load, and who goes where.
func (m market) outcome(open int) (cost float64, fits bool, sites [2][7]int) {
	fits = true
	for s := range 2 {
		var loads [7]int
		for i, demand := range m.demand {
			rate := func(j int) int { return []int{m.distance[s][i][j], m.lost}[rivalSites>>j&1] }
			order := func(a, b int) int {
				dearer := cmp.Compare(rate(a), rate(b))
				if m.pessimistic {
					dearer = -dearer
				}
				return cmp.Or(cmp.Compare(m.preference[s][i][a], m.preference[s][i][b]), dearer, a-b)
			}
			j := slices.MinFunc(slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6}, func(j int) bool { return (open|rivalSites)>>j&1 == 0 }), order)
			sites[s][i], loads[j], cost = j, loads[j]+demand, cost+float64(demand*rate(j))/2
			fits = fits && (rivalSites>>j&1 == 1 || loads[j] <= m.capacity[j])
		}
	}
	for j, price := range m.opening {
		cost += float64(price * (open >> j & 1))
	}
	return cost, fits, sites
}

// write puts the market in a folder, and returns the arguments that read it.
func (m market) write(t *testing.T, dir string) []string {
	pairs, sites := "scenario,customer,site,demand,distance,preference\n", "id,status,capacity,opening_cost\n"
	for j, status := range []string{"existing", "candidate", "candidate", "candidate", "candidate", "rival", "rival"} {
		sites += fmt.Sprintf("s%d,%s,%d,%d\n", j, status, m.capacity[j], m.opening[j])
		for k := range 2 * 7 {
			s, i := k/7, k%7
			pairs += fmt.Sprintf("w%d,c%d,s%d,%d,%d,%d\n", s, i, j, m.demand[i], m.distance[s][i][j], m.preference[s][i][j])
		}
	}
	for name, text := range map[string]string{"pairs.csv": pairs, "sites.csv": sites} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return []string{"pairs.csv", "--sites", "sites.csv", "--capacities", "--opening-costs", "--unserved-cost", strconv.Itoa(m.lost),
		"--ties", map[bool]string{false: "optimistic", true: "pessimistic"}[m.pessimistic]}
}

func TestAddRivalsTodayAndAlternativesAgainstBruteForce(t *testing.T) {
	type plan struct {
		Open      []string
		Objective float64
	}
	for seed := range uint64(24) {
		m, add, dir := newMarket(rand.New(rand.NewPCG(seed, 0))), int(seed%4), t.TempDir()
		command := exec.CommandContext(t.Context(), "pupgen", slices.Concat([]string{"solve", "--json", "--add", strconv.Itoa(add), "--alternatives", "4"}, m.write(t, dir))...)
		command.Dir = dir
		out, _ := command.Output() // an infeasible market has the exit code 1
		var got struct {
			plan
			Moved        float64
			Alternatives []plan
			Today        struct {
				plan
				Overloads []any
			}
		}
		if err := json.Unmarshal(out, &got); err != nil {
			t.Fatalf("seed %d: %v in %s", seed, err, out)
		}
		var want, costs []float64
		for open := 1; open < 1<<5; open += 2 {
			if cost, fits, _ := m.outcome(open); fits && bits.OnesCount(uint(open)) == 1+add {
				want = append(want, cost)
			}
		}
		slices.Sort(want)
		todayCost, todayFits, before := m.outcome(1)
		moved := 0.0
		for k, p := range slices.DeleteFunc(append([]plan{got.plan}, got.Alternatives...), func(p plan) bool { return p.Open == nil }) {
			open := 0
			for _, id := range p.Open {
				j, _ := strconv.Atoi(strings.TrimPrefix(id, "s"))
				open |= 1 << j
			}
			cost, fits, after := m.outcome(open)
			if costs = append(costs, cost); !fits || cost != p.Objective || open&rivalSites != 0 {
				t.Errorf("seed %d: %+v costs %v, and fits: %v", seed, p, cost, fits)
			}
			for n := 0; k == 0 && n < 2*7; n++ {
				moved += math.Abs(float64(cmp.Compare(before[n/7][n%7], after[n/7][n%7]))) / 2
			}
		}
		if !slices.Equal(costs, want[:min(len(want), 5)]) || got.Moved != moved || got.Today.Objective != todayCost || todayFits != (len(got.Today.Overloads) == 0) {
			t.Errorf("seed %d: got %+v, want the costs %v, %v moved, and %v today", seed, got, want, moved, todayCost)
		}
	}
}
