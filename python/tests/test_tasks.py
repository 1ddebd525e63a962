"""Models, verdicts, proofs, sweeps and reports, and how a call ends."""

import multiprocessing
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import gurobipy
import numpy as np
import pupgen
import pytest

CHECKOUT = Path(__file__).parents[2]
RNG = np.random.default_rng(3)
COST, RANKS = RNG.integers(1, 99, (2, 12, 6))
PROBLEM = pupgen.Problem(cost=COST, preference=RANKS, p=2)


@pytest.fixture(autouse=True)
def leaves_no_files(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("temporary")
    monkeypatch.setenv("TMPDIR", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", None)
    yield folder
    assert list(folder.glob("pupgen-*")) == []


@pytest.mark.parametrize("formulation", ["srm", "pdrm", "strong"])
def test_gurobi_solves_the_model_and_is_certified(tmp_path, formulation):
    PROBLEM.write_model(tmp_path / "model.lp", formulation=formulation)
    model = gurobipy.read(str(tmp_path / "model.lp"))
    model.optimize()
    model.write(str(tmp_path / "model.sol"))
    values = {column.VarName: column.X for column in model.getVars()}
    for verdict in (
        PROBLEM.verify(values=model),
        PROBLEM.verify(values=values),
        PROBLEM.verify(tmp_path / "model.sol"),
    ):
        assert (verdict.verdict, verdict.objective) == (
            "optimal",
            pytest.approx(model.ObjVal),
        )


def test_a_dearer_plan_is_refuted():
    best = PROBLEM.solve().open
    verdict = PROBLEM.verify(open=np.setdiff1d(range(6), best)[:2])
    assert (verdict.verdict, verdict.better_open) == ("suboptimal", best)
    assert PROBLEM.verify(open=[0]).verdict == "invalid"


def test_a_proof_holds_for_its_own_problem_only(tmp_path):
    plan = PROBLEM.solve(proof=tmp_path / "proof")
    shown = PROBLEM.check(tmp_path / "proof")
    assert (shown.valid, shown.status, shown.open) == (True, "optimal", plan.open)
    assert (
        not pupgen.Problem(cost=COST - 1, preference=RANKS, p=2)
        .check(tmp_path / "proof")
        .valid
    )


def test_a_sweep_is_a_plan_for_each_p():
    plans = PROBLEM.sweep(p=range(1, 4))
    assert [plan.objective for plan in plans] == [
        PROBLEM.solve(p=p).objective for p in (1, 2, 3)
    ]


def test_a_loaded_problem_takes_flags(tmp_path):
    clinics = CHECKOUT / "examples" / "clinics"
    problem = pupgen.load(
        clinics / "villages.csv", sites=clinics / "clinics.csv", add=2
    )
    plan = problem.solve(within=[10, 15])
    assert plan.opened == ["Juniper End", "Larkmoor"]
    assert [share.distance for share in plan.summary.within] == [10, 15]
    assert len(problem.solve(p=4).open) == 4
    problem.report(tmp_path / "page.html", title="A, B", open=plan.open)
    assert "A, B" in (tmp_path / "page.html").read_text("utf-8")


def test_results_are_short_and_their_table_is_text():
    import pandas as pd

    cost = pd.DataFrame(1 - np.eye(40), columns=[f"<b>{k}" for k in range(40)])
    plan = pupgen.Problem(cost=cost, p=40).solve()
    assert len(repr(plan)) < 150
    assert "&lt;b&gt;" in plan._repr_html_() and "<b>" not in plan._repr_html_()
    assert "infeasible" in pupgen.Problem(cost=[[np.nan]], p=1).solve()._repr_html_()


def solve_at(p):
    return PROBLEM.solve(p=p)


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods())
def test_problems_and_plans_pass_between_processes(start):
    with multiprocessing.get_context(start).Pool(2) as pool:
        plans = pool.map(solve_at, [1, 2, 3])
        assert pool.apply(PROBLEM.solve).open == plans[1].open
    assert [len(plan.assignments) for plan in plans] == [12] * 3


HARD = """
import numpy, pupgen, signal
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
cost, ranks = numpy.random.default_rng(0).random((2, 300, 200))
plan = pupgen.Problem(cost=cost, preference=ranks, p=20).solve(time_limit=100)
print(plan.status, len(plan.open), len(plan.assignments))
"""


def long_search():
    """Return a Python process once it shows progress."""
    process = subprocess.Popen(
        [sys.executable, "-c", HARD],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
    )
    assert b"gap" in process.stderr.read1(1000)
    return process


@pytest.mark.skipif(os.name == "nt", reason="it sends signals")
def test_an_interrupt_keeps_the_best_plan():
    process = long_search()
    os.killpg(process.pid, signal.SIGINT)
    assert process.communicate(timeout=60)[0] == b"feasible 20 300\n"


@pytest.mark.skipif(os.name == "nt", reason="it sends signals")
def test_the_program_does_not_outlive_a_killed_python(leaves_no_files):
    process = long_search()
    process.kill()
    process.communicate()
    deadline = time.monotonic() + 60
    while any(leaves_no_files.iterdir()) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not any(leaves_no_files.iterdir())


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manual_runs_and_prints_what_it_shows(page, tmp_path, monkeypatch, capsys):
    data = Path(os.environ.get("PUPGEN_DATA", ""), "san-francisco").resolve()
    if page != "README.md" and not data.is_dir():
        assert not os.environ.get("CI"), "PUPGEN_DATA lacks san-francisco"
        pytest.skip("UNTESTED: docs/python.md, which needs PUPGEN_DATA")
    for path in [*data.glob("*.csv"), CHECKOUT / "examples"]:
        (tmp_path / path.name).symlink_to(path)
    monkeypatch.chdir(tmp_path)
    text, names = (CHECKOUT / page).read_text("utf-8"), {}
    blocks = re.findall(
        r"```python\n(.*?)```(?:\n\n```text\n(.*?)```)?", text, re.DOTALL
    )
    assert blocks
    for code, shown in blocks:
        exec(code, names)  # noqa: S102
        assert shown in capsys.readouterr().out
