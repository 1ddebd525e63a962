"""Run the solvers that come as Python packages, for the tests beside this folder.

Usage: drive.py SOLVER < JOBS.json

One process runs all jobs, as starting a solver takes longer than solving. Each
job leaves solver.log and the solver's own solution files, out.*, in its folder.
"""

import importlib
import json
import os
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

NOT_INSTALLED = 3
NOT_LICENSED = 4
LOG = "solver.log"


@dataclass(frozen=True)
class Job:
    """A model to solve. The Go type of the same name explains the fields."""

    dir: str
    model: str
    start: str
    stop: str
    pool: bool


def run_gurobi(gurobipy: Any, job: Job) -> None:
    with (
        gurobipy.Env(params={"LogToConsole": 0, "LogFile": LOG, "Threads": 1}) as env,
        gurobipy.read(job.model, env) as model,
    ):
        if job.stop == "proof":
            model.Params.MIPGap = 0
        elif job.stop == "first":
            model.Params.SolutionLimit = 1
        elif job.stop == "at-once":
            model.Params.TimeLimit = 0
        if job.start:
            model.read(job.start)
        model.optimize()
        model.write("out.json")
        if model.SolCount > 0:
            model.write("out.sol")
            model.write("out.mst")


def run_cplex(cplex: Any, job: Job) -> None:
    with open(LOG, "w", encoding="utf-8") as log, cplex.Cplex() as model:
        model.set_log_stream(log)
        model.set_results_stream(log)
        model.set_warning_stream(log, lambda text: "Warning: " + text)
        model.set_error_stream(log)
        model.parameters.threads.set(1)
        model.read(job.model)
        if job.stop == "proof":
            model.parameters.mip.tolerances.mipgap.set(0)
        elif job.stop == "first":
            model.parameters.mip.limits.solutions.set(1)
        elif job.stop == "at-once":
            model.parameters.timelimit.set(0)
        if job.start:
            model.MIP_starts.read(job.start)
        model.solve()
        print(model.solution.get_status_string(), file=log)
        if not model.solution.is_primal_feasible():
            return
        model.solution.write("out.sol")
        model.solution.pool.write("out.pool.sol")
        model.parameters.output.writelevel.set(4)  # nonzero integers only
        model.solution.write("out.level4.sol")


def run_xpress(xpress: Any, job: Job) -> None:
    model = xpress.problem()
    model.setLogFile(LOG)
    model.controls.threads = 1
    model.readProb(job.model)
    if job.stop == "proof":
        model.controls.miprelstop = 0
        model.controls.miprelcutoff = 0
    elif job.stop == "first":
        model.controls.maxmipsol = 1
    elif job.stop == "at-once":
        model.controls.timelimit = 1e-9
    if job.start:
        model.readSlxSol(job.start)
    model.optimize()
    if model.attributes.mipsols > 0:
        model.writeSlxSol("out.slx")
        model.writeSlxSol("out.slacks.slx", "s")
    model.setLogFile("")


def run_scip(pyscipopt: Any, job: Job) -> None:
    model = pyscipopt.Model()
    model.setLogfile(LOG)
    model.setParam("separating/maxroundsroot", 0)  # cuts only slow a model this small
    model.readProblem(job.model)
    if job.stop == "first":
        model.setParam("limits/solutions", 1)
    elif job.stop == "at-once":
        model.setParam("limits/time", 0)
    if job.start:
        model.readProblem(job.start)
    model.optimize()
    model.writeBestSol("out.sol")
    model.writeBestSol("out.zeros.sol", write_zeros=True)
    model.setLogfile(None)


@dataclass(frozen=True)
class Solver:
    """How to reach a solver."""

    package: str
    take_licence: Callable[[Any], object]
    run: Callable[[Any, Job], None]


SOLVERS = {
    "Gurobi": Solver("gurobipy", lambda gurobipy: gurobipy.Env().dispose(), run_gurobi),
    "CPLEX": Solver("cplex", lambda cplex: cplex.Cplex().end(), run_cplex),
    "Xpress": Solver("xpress", lambda xpress: xpress.problem(), run_xpress),
    "SCIP": Solver("pyscipopt", lambda _: None, run_scip),
}


def main() -> int:
    solver = SOLVERS[sys.argv[1]]
    try:
        package = importlib.import_module(solver.package)
    except ImportError as error:
        print(error, file=sys.stderr)
        return NOT_INSTALLED
    try:
        solver.take_licence(package)
    except Exception as error:  # noqa: BLE001 - each vendor has exceptions of its own
        print(error, file=sys.stderr)
        return NOT_LICENSED
    for fields in json.load(sys.stdin):
        job = Job(**fields)
        os.chdir(job.dir)
        solver.run(package, job)
    return 0


if __name__ == "__main__":
    sys.exit(main())
