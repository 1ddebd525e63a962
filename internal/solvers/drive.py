"""Run a solver that comes as a Python package. The Go files beside this one embed it.

Usage: drive.py PACKAGE < JOBS.json

Each job leaves in its folder the solver's log, its solution files, and a report of the time taken.
"""

from __future__ import annotations

import importlib
import importlib.util
import json
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

NOT_INSTALLED = 3
LOG = "solver.log"
REPORT = "solver.json"
SETTINGS = "solver.set"


@dataclass
class Job:
    """A model to solve. The Go type of the same name explains the fields."""

    dir: str
    model: str
    start: str
    options: list[dict[str, str]]
    all_layouts: bool
    report: dict[str, float | str] = field(default_factory=dict)

    def settings(self) -> Iterator[tuple[str, Any]]:
        """Yield each option's name and its value as a number."""
        for option in self.options:
            yield option["name"], json.loads(option["value"])

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Time reading the model and solving it."""
        wall, cpu = time.perf_counter(), time.process_time()
        try:
            yield
        finally:
            self.report["seconds"] = time.perf_counter() - wall
            self.report["cpu_seconds"] = time.process_time() - cpu


def run_gurobi(gurobipy: Any, job: Job) -> None:
    params = {"LogToConsole": 0, "LogFile": LOG, **dict(job.settings())}
    with gurobipy.Env(params=params) as env:
        with job.timed():
            model = gurobipy.read(job.model, env)
            if job.start:
                model.read(job.start)
            model.optimize()
        model.write("out.json")
        if job.all_layouts and model.SolCount > 0:
            model.write("out.sol")
            model.write("out.mst")
        model.dispose()


def run_cplex(cplex: Any, job: Job) -> None:
    with open(LOG, "w", encoding="utf-8") as log, cplex.Cplex() as model:
        model.set_log_stream(log)
        model.set_results_stream(log)
        model.set_warning_stream(log, lambda text: "Warning: " + text)
        model.set_error_stream(log)
        for name, value in job.settings():
            parameter = model.parameters
            for word in name.split():
                parameter = getattr(parameter, word)
            parameter.set(value)
        with job.timed():
            model.read(job.model)
            if job.start:
                model.MIP_starts.read(job.start)
            model.solve()
        # The package logs none of these. The last two are in the words of CPLEX's program.
        solution = model.solution
        print(solution.get_status_string(), file=log)
        print("Nodes =", solution.progress.get_num_nodes_processed(), file=log)
        if not solution.is_primal_feasible():
            return
        print("Current MIP best bound =", solution.MIP.get_best_objective(), file=log)
        solution.write("out.sol")
        if job.all_layouts:
            solution.pool.write("out.pool.sol")
            model.parameters.output.writelevel.set(4)  # nonzero integers only
            solution.write("out.level4.sol")


def run_xpress(xpress: Any, job: Job) -> None:
    model = xpress.problem()
    model.setLogFile(LOG)
    try:
        model.setControl(dict(job.settings()))
        with job.timed():
            model.readProb(job.model)
            if job.start:
                model.readSlxSol(job.start)
            model.optimize()
        if model.attributes.mipsols > 0:
            model.writeSlxSol("out.slx")
            if job.all_layouts:
                model.writeSlxSol("out.slacks.slx", "s")
    finally:
        model.setLogFile("")


def run_scip(pyscipopt: Any, job: Job) -> None:
    model = pyscipopt.Model()
    model.setLogfile(LOG)
    model.printVersion()
    model.readParams(SETTINGS)
    with job.timed():
        model.readProblem(job.model)
        if job.start:
            model.readProblem(job.start)
        model.optimize()
    model.writeBestSol("out.sol")
    if job.all_layouts:
        model.writeBestSol("out.zeros.sol", write_zeros=True)
    model.setLogfile(None)


def run_highs(highspy: Any, job: Job) -> None:
    model = highspy.Highs()
    model.setOptionValue("log_file", LOG)
    model.readOptions(SETTINGS)
    with job.timed():
        model.readModel(job.model)
        if job.start:
            model.readSolution(job.start, 0)
        model.run()
    styles = ["raw", "pretty", "glpk-raw", "glpk-report", "sparse"]  # by their number
    for style, name in enumerate(styles if job.all_layouts else styles[:1]):
        model.writeSolution(f"out.{name}.sol", style)
    model.setOptionValue("log_file", "")


RUNNERS: dict[str, Callable[[Any, Job], None]] = {
    "gurobipy": run_gurobi,
    "cplex": run_cplex,
    "xpress": run_xpress,
    "pyscipopt": run_scip,
    "highspy": run_highs,
}


def main() -> int:
    name = sys.argv[1]
    if importlib.util.find_spec(name) is None:
        return NOT_INSTALLED
    package = importlib.import_module(name)
    for fields in json.load(sys.stdin):
        job = Job(**fields)
        os.chdir(job.dir)
        try:
            RUNNERS[name](package, job)
        except Exception as error:  # noqa: BLE001 - each vendor has exceptions of its own
            job.report["error"] = str(error) or repr(error)
            with open(LOG, "a", encoding="utf-8") as log:
                print(error, file=log)
        with open(REPORT, "w", encoding="utf-8") as report:
            json.dump(job.report, report)
    return 0


if __name__ == "__main__":
    sys.exit(main())
