package guess

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/pup/internal/study"
)

// A part is a column of the sites that counts only under its flag.
type part struct {
	role
	asked         bool // its flag is given
	on            bool // that, or the study states it
	flag, without string
}

func (g *guesser) parts() []part { return []part{g.part(openingCost), g.part(capacity)} }

func (g *guesser) part(r role) part {
	p := part{role: r, asked: g.flags.OpeningCosts, flag: "opening-costs", without: "opening a site costs nothing"}
	if r == capacity {
		p = part{role: r, asked: g.flags.Capacities, flag: "capacities", without: "a site holds any demand"}
	}
	isLeftOut := g.isMapped(r) && g.mapped[r] == ""
	p.on = p.asked || g.base != nil && !isLeftOut && slices.ContainsFunc(g.base.Tables(), func(t *study.Table) bool { return t.Has(r) || *ownPart(t, r) })
	return p
}

// ownPart returns the key that makes a cap file's own numbers count.
func ownPart(t *study.Table, r role) *bool {
	if r == capacity {
		return &t.Capacities
	}
	return &t.OpeningCosts
}

// partRoles returns the roles that are switched on.
func (g *guesser) partRoles() (roles []role) {
	for _, p := range g.parts() {
		if p.on {
			roles = append(roles, p.role)
		}
	}
	return roles
}

// statePartColumns states those of the parts that are on. A stated table gets one
// only if a flag asks for a part that the study lacks.
func (g *guesser) statePartColumns(f *file) error {
	for _, p := range g.parts() {
		if f.stated && (!p.asked || slices.ContainsFunc(g.base.Sites, func(t *study.Table) bool { return t.Has(p.role) }) || f.spec.Has(p.role)) {
			continue
		} else if f.stated {
			f.columns[p.role] = g.match(f, []role{p.role})[p.role]
		}
		if err := g.stateRoles(f, p.role); err != nil {
			return err
		}
	}
	return nil
}

// stateParts refuses a flag whose column no file has. A cap file has its own.
func (g *guesser) stateParts() error {
	for _, p := range g.parts() {
		inList := slices.ContainsFunc(g.study.Sites, func(t *study.Table) bool { return t.Has(p.role) })
		switch t := g.study.Pairs; {
		case t != nil && t.Format == study.Cap:
			*ownPart(t, p.role) = p.on && !inList
		case !p.on || inList:
		case g.lists[site] != nil:
			return fmt.Errorf("%w; --%s needs it", g.lacks(g.lists[site][0], p.role), p.flag)
		default:
			return fmt.Errorf("%s: --%s needs a column %s; give --sites a table with that and the id of each site", g.pairs.Name, p.flag, p.role)
		}
	}
	return nil
}

// doubtParts points out an unused column that looks like a part.
func (g *guesser) doubtParts(f *file) {
	for _, p := range g.parts() {
		if g.isMapped(p.role) || p.on && !f.spec.Has(p.role) {
			continue
		}
		unused := g.unused(f)
		k := slices.IndexFunc(unused, func(k int) bool { return seems(p.role, f.Header[k]) && len(f.profile(k).numbers) > 0 })
		switch text := "%s: the column %q is not used, so %s"; {
		case k < 0:
		case p.on:
			g.warnf(text+" only in %s; add them up if both count", f.Name, f.Header[unused[k]], "the "+string(p.role)+" is",
				f.spec.Columns[p.role]).Give("to use it instead", f.mapping(p.role, unused[k])).
				OrElse(f.mapping(p.role, f.columns[p.role][0]))
		case f == g.main:
			g.warnf(text+"; to use it, move it to a --sites file", f.Name, f.Header[unused[k]], p.without).OrElse(unmapping(p.role))
		case len(g.match(f, []role{p.role})[p.role]) > 1:
			g.warnf(text, f.Name, f.Header[unused[k]], p.without).Give("to use it", study.With(p.flag), f.mapping(p.role, unused[k])).OrElse(unmapping(p.role))
		default:
			g.warnf(text, f.Name, f.Header[unused[k]], p.without).Give("to use it", study.With(p.flag)).OrElse(unmapping(p.role))
		}
	}
}
