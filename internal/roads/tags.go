package roads

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/osm"
)

type mode int

const (
	car mode = iota
	bike
	foot
)

// Modes lists the ways to travel.
func Modes() []string { return []string{car: "car", bike: "bike", foot: "foot"} }

// speeds holds the usual km/h by car, bike and foot on each kind of highway, bends and junctions included.
// A speed below 0 is for a mode that may use such a way only if a tag of its own allows that.
var speeds = map[string][3]float64{
	"motorway":       {100, -16, -5},
	"motorway_link":  {50, -16, -5},
	"trunk":          {80, 16, 5},
	"trunk_link":     {45, 16, 5},
	"primary":        {60, 16, 5},
	"primary_link":   {35, 16, 5},
	"secondary":      {52, 16, 5},
	"secondary_link": {30, 16, 5},
	"tertiary":       {42, 16, 5},
	"tertiary_link":  {25, 16, 5},
	"unclassified":   {30, 16, 5},
	"road":           {25, 16, 5},
	"residential":    {25, 16, 5},
	"living_street":  {10, 12, 5},
	"service":        {15, 14, 5},
	"track":          {-12, 12, 5},
	"busway":         {-25, -16, -5},
	"cycleway":       {-10, 16, 5},
	"path":           {-10, 12, 5},
	"bridleway":      {-10, -10, 5},
	"pedestrian":     {-10, -10, 5},
	"footway":        {-10, -10, 5},
	"corridor":       {0, -5, 5},
	"platform":       {0, -5, 5},
	"steps":          {0, -2, 2.5},
}

const (
	ferrySpeed    = 15   // km/h, if it has no duration
	shareOfLimit  = 0.85 // at which a car goes where a speed limit is tagged
	unpavedSpeed  = 25   // km/h at most, by car
	signalSeconds = 8    // at traffic lights
)

// accessKeys go from the most specific to the most general, and the first that a way has decides.
var accessKeys = [][]string{
	car:  {"motorcar", "motor_vehicle", "vehicle", "access"},
	bike: {"bicycle", "vehicle", "access"},
	foot: {"foot", "access"},
}

type access int8

const (
	untagged access = iota
	forbidden
	local // only to reach or leave a place there
	allowed
)

var accessValues = map[string]access{
	"yes": allowed, "designated": allowed, "permissive": allowed, "official": allowed, "dismount": allowed,
	"discouraged": allowed, "optional_sidepath": allowed, "destination": local, "customers": local,
	"no": forbidden, "private": forbidden, "permit": forbidden, "delivery": forbidden, "agricultural": forbidden,
	"forestry": forbidden, "military": forbidden, "emergency": forbidden, "use_sidepath": forbidden, "psv": forbidden,
	"bus": forbidden, "residents": local,
}

// accessOf also returns the key that has decided. The suffix is empty, or a direction such as ":forward".
func (m mode) accessOf(tags osm.Tags, suffix string) (a access, key string) {
	for _, key := range accessKeys[m] {
		for value := range strings.SplitSeq(cmp.Or(tags.Find(key+suffix), tags.Find(key)), ";") {
			a = max(a, accessValues[strings.TrimSpace(value)])
		}
		if a != untagged {
			return a, key
		}
	}
	return untagged, ""
}

// A passage is what a way offers to one mode.
type passage struct {
	speed   [2]float32 // in metres a second, forward and backward; 0 where it is closed
	seconds float32    // of a ferry's whole trip, if it says; this overrides the speed
	local   bool
	remote  bool // a ferry or a motorway, on which no trip starts
}

func (p passage) isOpen() bool { return p.speed != [2]float32{} }

func (m mode) passageOf(tags osm.Tags) (p passage) {
	highway := tags.Find("highway")
	usual := speeds[highway][m]
	if tags.Find("route") == "ferry" {
		usual, p.seconds, highway = ferrySpeed, float32(parseDuration(tags.Find("duration"))), "ferry"
	}
	if tags.Find("motorroad") == "yes" && m != car {
		usual = -math.Abs(usual)
	}
	if usual == 0 || m == car && tags.Find("area") == "yes" || tags.Find("impassable") == "yes" ||
		tags.Find("smoothness") == "impassable" && m != foot {
		return passage{}
	}
	p.remote = highway == "ferry" || strings.HasPrefix(highway, "motorway")
	for way, suffix := range []string{":forward", ":backward"} {
		a, key := m.accessOf(tags, suffix)
		hasSidewalk := m == foot && key == "" && isAny(tags.Find("sidewalk"), "both", "left", "right", "yes")
		// The general key opens no kind of way to a mode that it is not for, but a track is for vehicles.
		isAdmitted := a >= local && (key != "access" || highway == "track") || hasSidewalk
		if a == forbidden || usual < 0 && !isAdmitted || m.isWrongWay(tags, way) {
			continue
		}
		p.local = p.local || a == local
		p.speed[way] = float32(m.speedOf(tags, highway, math.Abs(usual), suffix) / 3.6)
	}
	return p
}

func isAny(value string, choices ...string) bool { return slices.Contains(choices, value) }

// isWrongWay takes 0 for the way's own direction, and 1 for the opposite.
func (m mode) isWrongWay(tags osm.Tags, way int) bool {
	value := ""
	for _, key := range accessKeys[m] {
		value = cmp.Or(value, tags.Find("oneway:"+key))
	}
	if value == "" && m != foot {
		isImplied := tags.Find("highway") == "motorway" || isAny(tags.Find("junction"), "roundabout", "circular")
		if value = tags.Find("oneway"); value == "" && isImplied {
			value = "yes"
		}
		for _, key := range []string{"cycleway", "cycleway:left", "cycleway:right", "cycleway:both"} {
			if m == bike && (strings.HasPrefix(tags.Find(key), "opposite") || isAny(tags.Find(key+":oneway"), "-1", "no")) {
				return false
			}
		}
	}
	// A reversible way changes its direction by the hour, so no route can count on it.
	return value == "reversible" || isAny(value, "yes", "true", "1") && way == 1 ||
		isAny(value, "-1", "reverse") && way == 0
}

func (m mode) speedOf(tags osm.Tags, highway string, usual float64, suffix string) float64 {
	limit := parseSpeed(cmp.Or(tags.Find("maxspeed"+suffix), tags.Find("maxspeed")))
	switch {
	case highway == "ferry" || m == foot:
		return usual
	case m == bike && tags.Find("bicycle") == "dismount":
		return min(usual, speeds["footway"][foot])
	case m == bike:
		return min(usual, cmp.Or(limit, usual))
	case limit > 0:
		// A high limit, such as a whole country's, does not make a lane a highway.
		const mostGain = 1.5
		usual = min(shareOfLimit*limit, mostGain*usual)
	}
	if isAny(tags.Find("surface"), "unpaved", "gravel", "fine_gravel", "compacted", "dirt", "earth", "ground", "grass",
		"sand", "mud", "pebblestone") {
		return min(usual, unpavedSpeed)
	}
	return usual
}

var aSpeed = regexp.MustCompile(`^(?:\w\w:zone:?)?(\d+(?:\.\d+)?) ?(mph|knots|km/h|kmh|kph)?(?:;|$)`)

// parseSpeed returns a limit in km/h, or 0 if there is none that it knows.
func parseSpeed(value string) float64 {
	if match := aSpeed.FindStringSubmatch(value); match != nil {
		x, _ := strconv.ParseFloat(match[1], 64) // the pattern has checked it
		if x < 1 {
			return 0
		}
		return x * cmp.Or(map[string]float64{"mph": 1.609344, "knots": 1.852}[match[2]], 1)
	}
	_, zone, _ := strings.Cut(value, ":") // as in DE:urban
	return map[string]float64{"walk": 7, "living_street": 7, "urban": 50, "rural": 90, "none": 150}[cmp.Or(zone, value)]
}

var aPeriod = regexp.MustCompile(`^P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?$`)

// parseDuration returns the seconds of mm, hh:mm, hh:mm:ss or ISO 8601's PT1H30M, or else 0.
func parseDuration(value string) (seconds float64) {
	parts := strings.Split(value, ":")
	units := map[int][]float64{1: {60}, 2: {3600, 60}, 3: {3600, 60, 1}}[len(parts)]
	if match := aPeriod.FindStringSubmatch(value); match != nil {
		parts, units = match[1:], []float64{86400, 3600, 60, 1}
	}
	for k, unit := range units {
		n, err := strconv.ParseUint(cmp.Or(parts[k], "0"), 10, 16)
		if err != nil {
			return 0
		}
		seconds += unit * float64(n)
	}
	return seconds
}

// An obstacle is what a node puts in the way.
type obstacle uint8

const (
	signals obstacle = 1 + iota
	barrier
)

// passable lists the barriers that let each mode through unless a tag forbids it. Any other stops it,
// unless a tag allows it.
var passable = func() (sets [3][]string) {
	sets[car] = strings.Fields(`no gate lift_gate swing_gate sliding_gate bump_gate cattle_grid toll_booth border_control
		entrance sally_port height_restrictor arch`)
	sets[bike] = append(strings.Fields(`bollard block kerb cycle_barrier motorcycle_barrier chain bus_trap sump_buster
		planter log wicket_gate hampshire_gate jersey_barrier`), sets[car]...)
	sets[foot] = append(strings.Fields(`stile horse_stile kissing_gate turnstile full-height_turnstile debris rope`),
		sets[bike]...)
	return sets
}()

func (m mode) obstacleOf(tags osm.Tags) obstacle {
	kind := tags.Find("barrier")
	if kind == "" {
		if tags.Find("highway") == "traffic_signals" && m != foot {
			return signals
		}
		return 0
	}
	isLow := kind == "kerb" && isAny(tags.Find("kerb"), "lowered", "flush", "no")
	switch a, key := m.accessOf(tags, ""); {
	case a == forbidden, tags.Find("locked") == "yes" && (key == "" || key == "access"):
		return barrier
	case a == untagged && !isLow && !slices.Contains(passable[m], kind):
		return barrier
	}
	return 0
}

// restrictionOf returns a relation's kind of turn restriction, such as "no_left_turn", or "" if the mode has none.
func (m mode) restrictionOf(tags osm.Tags) string {
	vehicles := accessKeys[m][:len(accessKeys[m])-1]
	for _, vehicle := range vehicles {
		if m == foot || slices.Contains(strings.Split(strings.ReplaceAll(tags.Find("except"), " ", ""), ";"), vehicle) {
			return ""
		} else if kind := tags.Find("restriction:" + vehicle); kind != "" {
			return kind
		}
	}
	kind, vehicle, _ := strings.Cut(tags.Find("type"), ":")
	if kind != "restriction" || vehicle != "" && !slices.Contains(vehicles, vehicle) {
		return ""
	}
	return tags.Find("restriction")
}
