"""A problem, and what can be asked of it."""

import contextlib
import json
import os
import tempfile
from collections.abc import Hashable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ._labels import Labels
from ._program import InputError, run
from ._results import Check, Plan, Verdict, relabel
from ._tables import SITE_VECTORS, Tables, as_csv

FilePath = str | os.PathLike[str]

DATA = ("cost", "distance", "preference", "demand", "customers", "sites", "pairs")
SITE_LISTS = ("open", "closed", "rivals")
# The program splits the value of any other flag at its commas.
WHOLE_ITEMS = ("rule", "customers", "sites", "assignments")


class Problem:
    """Customers, sites, and the question that is asked of them.

    cost, distance and preference are lists, arrays or DataFrames, with customers down
    and sites across. NaN or infinity marks a pair that cannot be used. A cost may
    also be a formula. customers and sites are DataFrames or GeoDataFrames, whose index
    holds the labels, and pairs is a long table. A column counts if it has the name of a
    role, such as x, lon, demand or status, or if columns={role: name} says so. demand,
    opening_costs and capacities may be vectors. Every other keyword is a key of a study:

        Problem(customers=towns, sites=clinics, add=2, rules=["trip <= 30"])

    The data is copied, so later changes to it do not count.
    """

    def __init__(self, **keywords: Any) -> None:
        given = {k: value for k, value in keywords.items() if value is not None}
        formula = {"cost"} if isinstance(given.get("cost"), str) else set()
        names = given.keys() & {*DATA, *SITE_VECTORS} - formula
        tables = Tables({k: given.pop(k) for k in names}, given.pop("columns", {}))
        self._customers, self._sites = tables.customers, tables.sites
        self._files, self._path = tables.files, ""
        self._flags = {"strict": given.pop("strict")} if "strict" in given else {}
        if "today" in given:
            self._files["today"] = self._list(given["today"])
            given["today"] = "today"
        for name in given.keys() & SITE_LISTS:
            given[name] = self._ids(given[name])
        if "rule" in given:
            given["rules"] = [
                *items_of(given.get("rules", [])),
                *items_of(given.pop("rule")),
            ]
        keys = {"pupgen": 1} | tables.keys | given
        for name in ("keep", "meant"):
            keys[name] = [*tables.keys[name], *items_of(given.get(name, []))]
        study = "".join(
            f"{heading}\n" + "".join(f"{k} = {toml(k, v)}\n" for k, v in table.items())
            for heading, table in [("", keys), *tables.sections]
        )
        self._files["keywords.toml"] = study.encode()

    def __repr__(self) -> str:
        if self._path:
            return f"pupgen.load({self._path!r})"
        return f"Problem({len(self._customers.ids)} customers, {len(self._sites.ids)} sites)"

    def solve(self, **flags: Any) -> Plan:
        """Find the best plan, as in solve(time_limit=60, proof="plan.proof").

        At the time limit, or on KeyboardInterrupt, it returns the best plan so far.
        """
        with self._folder() as folder:
            path = folder / "assignments.jsonl"
            flags["assignments"] = [*items_of(flags.get("assignments") or []), path]
            fields = self._ask(folder, "solve", flags)
            lines = path.read_bytes().splitlines() if path.exists() else []
        rows = json.loads(b"[" + b",".join(lines) + b"]")
        return Plan(
            fields, relabel(rows, self._customers, self._sites), self._customers
        )

    def sweep(self, **flags: Any) -> list[Plan]:
        """Solve for several numbers of sites, as in sweep(p=range(2, 9))."""
        for name in flags.keys() & {"p", "add", "close"}:
            flags[name] = ",".join(map(str, items_of(flags[name])))
        with self._folder() as folder:
            return [Plan(point) for point in self._ask(folder, "sweep", flags)]

    def write_model(
        self, path: FilePath, formulation: str = "strong", **flags: Any
    ) -> None:
        """Write the model srm, pdrm or strong, as LP or MPS by the path's extension."""
        if formulation not in ("srm", "pdrm", "strong"):
            raise InputError(
                f"the formulation is {formulation!r}; expected srm, pdrm or strong"
            )
        with self._folder() as folder:
            self._run(folder, formulation, flags | {"output": path})

    def verify(
        self,
        solution: FilePath | None = None,
        *,
        open: Iterable[Hashable] | None = None,
        values: Any = None,
        **flags: Any,
    ) -> Verdict:
        """Judge a solver's file, the labels of the open sites, or a model's values.

        The values are a mapping from the names of the columns, or a model of gurobipy.
        """
        with self._folder() as folder:
            paths = self._solution(folder, solution, open, values)
            if not paths:
                raise InputError("give one of a solution file, open and values")
            return Verdict(self._ask(folder, "verify", flags, *paths))

    def check(self, proof: FilePath, **flags: Any) -> Check:
        """Replay a proof that solve or verify wrote, in exact arithmetic."""
        with self._folder() as folder:
            return Check(self._ask(folder, "check", flags, proof))

    def report(
        self,
        path: FilePath,
        solution: FilePath | None = None,
        *,
        open: Iterable[Hashable] | None = None,
        values: Any = None,
        **flags: Any,
    ) -> None:
        """Write a page on the best plan, or on a given one as verify takes it."""
        with self._folder() as folder:
            paths = self._solution(folder, solution, open, values)
            self._run(folder, "report", flags | {"output": path}, *paths)

    def _ids(self, labels: Any) -> list[str]:
        if isinstance(labels, tuple) and labels in self._sites.position:
            labels = [labels]
        return [self._sites.id(label) for label in items_of(labels)]

    def _list(self, labels: Any) -> bytes:
        """Return a file that lists sites. It has no header, which could be an id too."""
        return as_csv({"": self._ids(labels)}).partition(b"\n")[2]

    def _solution(
        self, folder: Path, path: FilePath | None, open: Any, values: Any
    ) -> list[FilePath]:
        if sum(given is not None for given in (path, open, values)) > 1:
            raise InputError("give only one of a solution file, open and values")
        if open is not None:
            path = folder / "open"
            path.write_bytes(self._list(open))
        elif values is not None:
            if hasattr(values, "getVars"):
                values = {column.VarName: column.X for column in values.getVars()}
            path = folder / "values"
            lines = (f"{name} {plain(x)}\n" for name, x in dict(values).items())
            path.write_text("".join(lines), "utf-8")
        return [] if path is None else [path]

    @contextlib.contextmanager
    def _folder(self) -> Iterator[Path]:
        """Write the data into a folder that lasts for one call."""
        with tempfile.TemporaryDirectory(prefix="pupgen-call-") as name:
            for file, content in self._files.items():
                with Path(name, file).open("wb") as to:
                    if isinstance(content, bytes):
                        to.write(content)
                    else:
                        np.savez(to, **content)  # type: ignore[arg-type]
            yield Path(name)

    def _ask(
        self, folder: Path, command: str, flags: dict[str, Any], *files: FilePath
    ) -> Any:
        printed = self._run(folder, command, flags | {"json": True}, *files)
        printed = printed.replace(json.dumps(f"{folder}{os.sep}")[1:-1], "")
        return relabel(json.loads(printed), self._customers, self._sites)

    def _run(
        self, folder: Path, command: str, flags: dict[str, Any], *files: FilePath
    ) -> str:
        if flags.keys() & {"p", "add", "close", "at_least", "at_most"}:
            flags = dict.fromkeys(("p", "add", "close", "at_least", "at_most")) | flags
        rules = [
            *items_of(self._flags.get("rules") or []),
            *items_of(flags.get("rules") or []),
        ]
        flags = self._flags | flags | {"rules": rules}
        progress, arguments = flags.pop("progress", True), [command]
        today = flags.get("today")
        if today is not None and not (
            self._path and isinstance(today, str | os.PathLike)
        ):
            flags["today"] = folder / "today"
            flags["today"].write_bytes(self._list(today))
        for name, value in flags.items():
            if name in SITE_LISTS and value is not None:
                value = self._ids(value)
            arguments += as_flags("rule" if name == "rules" else name, value)
        paths = [self._path or folder / "keywords.toml", *files]
        return run(folder, [*arguments, *map(os.path.abspath, paths)], progress)


def load(path: FilePath, **flags: Any) -> Problem:
    """Return the problem in a study or any other instance file, as the program reads it.

    The labels are the files' ids, as text. The files are read again for each call.
    """
    problem = Problem.__new__(Problem)
    problem._customers, problem._sites = Labels("customer"), Labels("site")
    problem._files, problem._path, problem._flags = {}, os.path.abspath(path), flags
    if not os.path.exists(problem._path.partition("#")[0]) and not os.path.exists(path):
        raise InputError(f"there is no file {os.fspath(path)}")
    return problem


def items_of(value: Any) -> list[Any]:
    """Return the items of a list, or else the value as the only one."""
    if isinstance(value, Mapping):
        return [f"{key}={'' if item is None else item}" for key, item in value.items()]
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return [plain(value)]
    return [plain(item) for item in value]


def plain(value: Any) -> Any:
    """Turn a number of NumPy into one of Python."""
    return value.item() if isinstance(value, np.number | np.bool_) else value


def as_flags(name: str, value: Any) -> list[str]:
    """Return the arguments for a keyword. None stands for no flag."""
    flag, value = "--" + name.replace("_", "-"), plain(value)
    if isinstance(value, bool):
        return [f"{flag}={str(value).lower()}"]
    if value is None:
        return []
    texts = [str(item) for item in items_of(value)]
    if (
        isinstance(value, Iterable)
        and not isinstance(value, str)
        and name not in WHOLE_ITEMS
    ):
        texts = ['"' + text.replace('"', '""') + '"' for text in texts]
    return [f"{flag}={text}" for text in texts]


def toml(name: str, value: Any) -> str:
    """Return a value as a study has it."""
    value = plain(value)
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, str | int):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return "[" + ", ".join(toml(name, item) for item in items_of(value)) + "]"
    raise InputError(
        f"{name} is {value!r}; expected a number, a text or a list of those"
    )
