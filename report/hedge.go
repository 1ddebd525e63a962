package report

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

// WriteHedge writes for a terminal how a plan that was chosen on drawn scenarios
// does on fresh draws, beside the plan that trusts the forecast.
func WriteHedge(w io.Writer, in *pup.Instance, h *stress.Hedge) error {
	rows := [][]string{{"on " + count(h.Hedged.Draws, "fresh draw"), "as forecast", "mean", "95th percentile", "worst case"}}
	if in.HasCapacities() {
		rows[0] = append(rows[0], "overloaded")
	}
	cost := texttable.Round(6, []float64{h.Hedged.Objective, h.Hedged.Mean, h.Hedged.WorstCase}).Plain
	add := func(name string, r *stress.Result) {
		row := []string{name, cost(r.Objective), cost(r.Mean), cost(r.P95), cost(r.WorstCase), share(r.OverloadChance, 1)}
		rows = append(rows, row[:len(rows[0])])
	}
	if add("this plan", h.Hedged); h.Trusting != nil {
		add("trusting the forecast", h.Trusting)
	}
	_, err := fmt.Fprintf(w, "%s\n%s\n", texttable.Align("l", rows), strings.Join(hedgeSentences(in, h, texttable.Rounding.Plain), "\n"))
	return err
}

func hedgeSentences(in *pup.Instance, h *stress.Hedge, style numberStyle) (sentences []string) {
	switch {
	case h.Search.Status == solve.Infeasible:
		return []string{"No plan is feasible if the forecast is exactly right, so there is none to compare with."}
	case h.Trusting == nil:
		return []string{"The search stopped before it found a plan that trusts the forecast."}
	case slices.Equal(h.Plan, h.Search.Plan):
		sentences = []string{"Hedging gains nothing: the plan that trusts the forecast opens the same sites."}
	default:
		sentences = append([]string{"The plan that trusts the forecast " + swap(in, h.Plan, h.Search.Plan) + "."}, hedgeGain(h, style)...)
	}
	if h.Hedged.OverloadChance > 0 {
		sentences = append(sentences, "This plan fits the capacities in its scenarios, but not in every fresh draw; more scenarios make an overload rarer.")
	}
	if r := h.Hedged; r.Draws < r.Asked {
		sentences = append(sentences, "The fresh draws were stopped after "+number(r.Draws)+" of "+number(r.Asked)+".")
	}
	if h.Search.Status != solve.Optimal {
		sentences = append(sentences, "The search on the forecast stopped early, so its plan is the best found, not a proven one.")
	}
	return sentences
}

// hedgeGain says what the draws show of two different plans.
func hedgeGain(h *stress.Hedge, style numberStyle) []string {
	if math.IsInf(h.Low, 0) {
		return []string{"There are too few fresh draws to tell whether hedging gains."}
	}
	round := texttable.Round(3, []float64{h.Low, h.High})
	interval := func(low, high float64) string {
		return fmt.Sprintf("with a 95%% confidence interval of %s to %s", style(round, low), style(round, high))
	}
	size := style(round, math.Abs(h.Saving)) + inBrackets(math.Abs(h.Saving/h.Trusting.Mean))
	ours, theirs := h.Hedged.OverloadChance, h.Trusting.OverloadChance
	nothing := "Hedging gains nothing"
	if ours < theirs {
		nothing += " in cost"
	}
	gain := fmt.Sprintf("%s that the fresh draws can show: the mean saving is %s, %s.", nothing, style(round, h.Saving), interval(h.Low, h.High))
	switch {
	case h.Gains():
		gain = fmt.Sprintf("Hedging saves %s on average over the fresh draws, %s.", size, interval(h.Low, h.High))
	case h.High < 0:
		gain = fmt.Sprintf("%s: over the fresh draws it adds %s on average, %s.", nothing, size, interval(-h.High, -h.Low))
	}
	switch {
	case ours != theirs:
		return []string{gain, fmt.Sprintf("The hedged plan overloads a site in %s of the draws, and the other in %s.", share(ours, 1), share(theirs, 1))}
	case h.High < 0:
		return []string{gain, "The plan suits its own scenarios too closely; draw more of them."}
	}
	return []string{gain}
}
