"""Arrays and frames go in, and the right plan comes out under the user's own labels."""

import datetime
import itertools
import math
import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pupgen
import pytest

AWKWARD = [
    "007",
    "7",
    7,
    "Total",
    "NA",
    "",
    " ",
    ("a", 1),
    "a,b",
    'say "hi"',
    "=1+1",
    "#N/A",
]
AWKWARD += [
    "x_1",
    "site",
    "é",
    "e\u0301",
    "two\nlines",
    2.5,
    datetime.date(2020, 1, 2),
    "'q",
    "\ud800",
]


def brute_force(cost, preference, p):
    usable = np.isfinite(cost) & np.isfinite(preference)
    best = math.inf
    for plan in itertools.combinations(range(cost.shape[1]), p):
        total = 0
        for i in range(len(cost)):
            options = [(preference[i, j], cost[i, j]) for j in plan if usable[i, j]]
            total += min(options)[1] if options else math.inf
        best = min(best, total)
    return best


def draw(seed, customers=9, sites=6):
    rng = np.random.default_rng(seed)
    cost = rng.integers(0, 50, (customers, sites)).astype(float)
    preference = rng.integers(1, 5, (customers, sites)).astype(float)
    cost[rng.random(cost.shape) < 0.1] = rng.choice([np.nan, np.inf, -np.inf])
    preference[rng.random(cost.shape) < 0.1] = np.nan
    return rng, cost, preference


@pytest.mark.parametrize("seed", range(40))
def test_every_way_in_agrees_with_brute_force(seed):
    rng, cost, preference = draw(seed)
    p = 1 + seed % 4
    names = [AWKWARD[k] for k in rng.permutation(len(AWKWARD))]
    index = pd.Index(names[:9], dtype=object, tupleize_cols=False)
    columns = pd.Index(names[-6:], dtype=object, tupleize_cols=False)
    costs, ranks = (pd.DataFrame(x, index, columns) for x in (cost, preference))
    rows = itertools.product(range(9), range(6))
    long = pd.DataFrame(
        [(index[i], columns[j], cost[i, j], preference[i, j]) for i, j in rows],
        columns=["customer", "site", "cost", "preference"],
        dtype=object,
    )
    shuffled = ranks.iloc[rng.permutation(9), rng.permutation(6)]
    want = brute_force(cost, preference, p)
    for data, customers, sites in [
        (
            {"cost": cost.tolist(), "preference": np.asfortranarray(preference)},
            range(9),
            range(6),
        ),
        ({"cost": costs, "preference": shuffled}, index, columns),
        ({"pairs": long}, index, columns),
    ]:
        problem = pupgen.Problem(p=p, **data)
        plan = problem.solve()
        if want == math.inf:
            assert (plan.status, plan.open, plan.assignments) == (
                "infeasible",
                None,
                None,
            )
            continue
        assert (plan.status, plan.objective) == ("optimal", want)
        assert list(plan.assignments.index) == list(customers)
        position = {label: j for j, label in enumerate(sites)}
        taken = [position[label] for label in plan.assignments["site"]]
        assert cost[range(9), taken].sum() == want
        assert [type(s) for s in plan.open] == [
            type(sites[position[s]]) for s in plan.open
        ]
        assert problem.verify(open=plan.open).verdict == "optimal"


@pytest.mark.parametrize("label", AWKWARD)
def test_any_label_can_be_forced_and_be_today(label):
    sites = pd.Index([label, "other"], dtype=object, tupleize_cols=False)
    cost = pd.DataFrame([[5, 1], [7, 2]], columns=sites)
    assert pupgen.Problem(cost=cost, p=1, open=[label]).solve().open == [label]
    assert pupgen.Problem(cost=cost, p=1).solve(open=[label]).open == [label]
    plan = pupgen.Problem(cost=cost, today=[label]).solve()
    assert (plan.today.open, plan.closed, plan.opened) == ([label], [label], ["other"])


def test_labels_that_count_from_one_keep_their_rows():
    cost = pd.DataFrame([[1, 9, 9], [9, 9, 2]], index=[2, 1], columns=[3, 1, 2])
    plan = pupgen.Problem(cost=cost, p=2).solve()
    assert plan.assignments["site"].to_dict() == {2: 3, 1: 2}
    assert list(plan.assignments.index) == [2, 1]


def test_a_row_that_sums_the_others_is_a_customer():
    rows = np.random.default_rng(1).integers(10, 99, (8, 5))
    cost = pd.DataFrame([*rows, rows.sum(0)], index=[*"abcdefgh", "Total"])
    long = cost.rename_axis(index="customer", columns="site").stack().to_frame("cost")
    for data in ({"cost": cost}, {"pairs": long}):
        assert pupgen.Problem(p=1, **data).solve().objective == 2 * rows.sum(0).min()


def test_vectors_are_aligned_by_label():
    distance = pd.DataFrame([[1, 2], [4, 1]], index=["a", "b"], columns=["s", "t"])
    demand = pd.Series({"b": 1, "a": 10})
    assert pupgen.Problem(distance=distance, demand=demand, p=1).solve().objective == 14
    dear = pd.Series({"t": 0, "s": 100})
    plan = pupgen.Problem(distance=distance, demand=demand, opening_costs=dear).solve()
    assert (plan.open, plan.objective) == (["t"], 21)


def test_the_unserved_have_no_site_and_the_others_keep_their_type():
    plan = pupgen.Problem(
        cost=[[1, np.nan], [np.nan, np.nan]], p=1, unserved_cost=5
    ).solve()
    assert plan.assignments["site"].tolist() == [0, None]
    assert plan.summary.unserved == [1]


def test_places_with_formulas_rules_and_a_multiindex():
    index = pd.MultiIndex.from_tuples(
        [("N", 1), ("N", 2), ("S", 1)], names=["region", "n"]
    )
    towns = pd.DataFrame({"x": [0, 10, 50], "y": 0, "People": [1, 2, 3]}, index)
    clinics = pd.DataFrame(
        {"x": [0, 12, 48], "y": 0, "size": [1, 4, 1], "build_cost": [0, 500, 950]},
        index=["old", "mid", "far"],
    ).assign(status=["existing", "candidate", "candidate"])
    problem = pupgen.Problem(
        customers=towns,
        sites=clinics,
        columns={"demand": "People"},
        add=1,
        choose_by="distance / sqrt(site.size)",
        rules=["sum(site.build_cost) <= 900"],
    )
    plan = problem.solve()
    assert (plan.open, plan.objective, plan.rules[0].slack) == (
        ["old", "mid"],
        118,
        400,
    )
    assert plan.assignments.index.equals(index)
    assert plan.assignments.index.names == ["region", "n"]


def points(lonlat, crs):
    geometry = gpd.points_from_xy(*zip(*lonlat))
    return gpd.GeoDataFrame(geometry=geometry, crs=4326).to_crs(crs)


@pytest.mark.parametrize(
    ("homes", "sites", "distance"),
    [
        (4326, 4326, 111.2),
        (4326, 25832, 111.2),
        (25832, 4326, 111_150),
        (2056, 3857, 111_200),
        (4807, 4326, 111.2),
    ],
)
def test_reference_systems_are_honoured(homes, sites, distance):
    problem = pupgen.Problem(
        customers=points([(8, 46.5)], homes), sites=points([(8, 47.5)], sites), p=1
    )
    assert problem.solve().objective == pytest.approx(distance, rel=1e-3)


def test_web_mercator_is_not_taken_for_metres():
    with pytest.warns(pupgen.InputWarning, match="stretches"):
        problem = pupgen.Problem(
            customers=points([(8, 46.5)], 3857), sites=points([(8, 47.5)], 3857), p=1
        )
    assert problem.solve().objective == pytest.approx(111.2, rel=1e-3)


FRAME = pd.DataFrame([[1, 2], [3, 4]], index=["a", "b"])
PLACES = pd.DataFrame({"x": [0, 1], "y": [0, 1]})


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({}, "give cost"),
        ({"cost": [1, 2]}, r"shape \(2,\)"),
        ({"cost": [[1, 2], [3]]}, "array of numbers"),
        ({"cost": [["1", "2"]]}, "array of numbers"),
        ({"cost": np.array([[1j]])}, "complex"),
        ({"cost": np.zeros((0, 3))}, "shape"),
        ({"cost": [[1, 2]], "preference": [[1], [2]]}, "preference has the shape"),
        (
            {"cost": FRAME, "preference": FRAME.rename(index={"b": "c"})},
            "'b' is missing",
        ),
        ({"cost": FRAME.rename(index={"b": "a"})}, "'a' occurs twice"),
        ({"distance": FRAME, "demand": [1, 2, 3]}, "there are 2 customers"),
        ({"distance": FRAME, "demand": [1, -2]}, "demand"),
        ({"distance": [[1, -2]]}, r"\[0, 1\]"),
        ({"cost": FRAME, "open": ["0"]}, "no site '0'"),
        ({"cost": FRAME, "p": 3}, "P is 3"),
        ({"cost": FRAME, "tie": "pessimistic"}, "did you mean ties"),
        ({"cost": FRAME, "capacities": True}, "needs a column"),
        ({"cost": FRAME, "columns": {"demand": "People"}}, "People"),
        ({"customers": PLACES.rename(columns={"x": "east"}), "sites": PLACES}, "x"),
        ({"customers": "towns.csv", "sites": PLACES}, "DataFrame"),
        ({"pairs": FRAME}, "no column 'customer'"),
    ],
)
def test_bad_input_names_its_cause(keywords, cause):
    with pytest.raises(pupgen.InputError, match=cause) as error:
        pupgen.Problem(**{"p": 1} | keywords).solve()
    assert isinstance(error.value, ValueError)
    assert "pupgen-call-" not in str(error.value)


def test_masked_and_nullable_values_cannot_be_used():
    masked = np.ma.masked_equal([[0, 5], [1, 7]], 0)
    nullable = pd.DataFrame([[pd.NA, 5], [1, 7]], dtype="Int64")
    for cost in (masked, nullable, [[None, 5], [1, 7]]):
        assert pupgen.Problem(cost=cost, p=1).solve().objective == 12


def test_later_changes_to_the_data_do_not_count():
    cost = np.array([[1.0, 2.0]])
    problem = pupgen.Problem(cost=cost, p=1)
    cost[0, 0] = 9
    assert problem.solve().objective == 1


def test_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(pupgen.InputWarning, match="-999") as caught:
        pupgen.Problem(cost=[[1, 2, 3], [4, -999, 6], [7, 8, 9]], p=1).solve()
    assert caught[0].filename == __file__


def test_numpy_is_enough():
    code = "import sys; sys.modules['pandas'] = None; import pupgen; "
    code += "print(pupgen.Problem(cost=[[3, 1]], p=1).solve().assignments['site'])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[1]\n"


def test_the_program_reads_the_files_that_numpy_writes(tmp_path):
    def run(*args):
        command = [pupgen._program.program(), *args]
        return subprocess.run(
            command, check=False, cwd=tmp_path, capture_output=True, text=True
        )

    costs = np.array([[4, 9, 2], [7, 1, 8], [3, 6, 5]])
    ranks = np.array([[1, 2, 3], [2, 3, 1], [3, 1, 2]], dtype=">u2")
    np.savez_compressed(tmp_path / "both.npz", cost=costs, preference=ranks)
    np.save(tmp_path / "costs.npy", np.asfortranarray(costs, dtype="f4"))
    np.save(tmp_path / "ranks.npy", ranks)
    np.save(tmp_path / "pickled.npy", costs.astype(object))
    assert run("init", "both.npz", "-p", "2", "-o", "study.toml").returncode == 0
    for files in (
        ["both.npz"],
        ["study.toml"],
        ["costs.npy", "--preferences", "ranks.npy"],
    ):
        solved = run("solve", *files, "-p", "2", "--json", "--strict")
        assert '"objective": 17,' in solved.stdout, solved.stderr
    assert "never unpickles" in run("solve", "pickled.npy", "-p", "2").stderr
