package solution

import (
	"cmp"
	"encoding/json"
	"errors"
	"strings"
)

// Gurobi's .sol is a file of pairs. This is its JSON.
type gurobiFile struct {
	SolutionInfo *struct {
		Status, ObjVal, ObjBound, Runtime, SolCount scalar
	}
	Vars []struct {
		VarName string
		X       scalar
	}
}

// A scalar is a JSON number as printed. Old versions of Gurobi quote it.
type scalar string

func (s *scalar) UnmarshalJSON(text []byte) error {
	*s = scalar(strings.Trim(string(text), `"`))
	return nil
}

var gurobiStatuses = map[scalar]string{
	"2": "optimal", "3": "infeasible", "4": "infeasible or unbounded", "5": "unbounded", "6": "cutoff",
	"7": "iteration limit", "8": "node limit", "9": "time limit", "10": "solution limit", "11": "interrupted",
	"12": "numeric trouble", "13": "suboptimal", "15": "objective limit", "16": "work limit", "17": "memory limit",
}

func isGurobiJSON(r *reader) bool { return strings.HasPrefix(r.line, "{") }

func readGurobiJSON(r *reader) error {
	var file gurobiFile
	if err := json.Unmarshal([]byte(r.all), &file); err != nil {
		return jsonError(r, err)
	}
	info := file.SolutionInfo
	if info == nil {
		return r.errorf(`found JSON without "SolutionInfo"; expected a solution that Gurobi wrote`)
	}
	if info.Status != "" {
		r.claim.setStatus(cmp.Or(gurobiStatuses[info.Status], "not solved"))
	}
	r.claim.Bound, r.claim.Seconds = parseBound(string(info.ObjBound)), parseSeconds(string(info.Runtime))
	r.noSolution = info.SolCount == "0" || len(file.Vars) == 0 && info.ObjVal == ""
	if info.ObjVal != "" {
		if err := r.setObjective(string(info.ObjVal)); err != nil {
			return err
		}
	}
	for _, v := range file.Vars {
		if err := r.record(v.VarName, string(v.X)); err != nil {
			r.moveTo(int64(strings.LastIndex(r.all, `"`+v.VarName+`"`)))
			return r.errorf("%w", err)
		}
	}
	return nil
}

func jsonError(r *reader, err error) error {
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		r.moveTo(wrong.Offset)
		return r.errorf("found a JSON %s as %q; expected a solution that Gurobi wrote", wrong.Value, wrong.Field)
	}
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		if r.moveTo(syntax.Offset - 1); strings.HasPrefix(err.Error(), "unexpected end") {
			return r.cutOff("closing its JSON")
		}
	}
	return r.errorf("bad JSON: %w", err)
}
