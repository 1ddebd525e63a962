"""The program's JSON, as objects that hold the user's own labels."""

import html
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

from ._labels import Labels

# The fields of the JSON that hold ids.
SITE_FIELDS = {"site", "cheapest_site", "open", "opened", "closed", "opens"}
SITE_FIELDS |= {"in_place_of", "better_open", "ignoring_open"}
CUSTOMER_FIELDS = {"customer", "unserved"}


def relabel(value: Any, customers: Labels, sites: Labels, field: str = "") -> Any:
    """Return a value of the JSON with labels for ids, and records for objects."""
    if isinstance(value, dict):
        return Record({k: relabel(v, customers, sites, k) for k, v in value.items()})
    if isinstance(value, list):
        return [relabel(item, customers, sites, field) for item in value]
    if isinstance(value, str) and field in SITE_FIELDS:
        return sites.label(value)
    if isinstance(value, str) and field in CUSTOMER_FIELDS:
        return customers.label(value)
    return value


class Record(Mapping[str, Any]):
    """An object of the program's JSON. Its fields are attributes, and also keys."""

    _shown: tuple[str, ...] = ()

    def __init__(self, fields: Mapping[str, Any]) -> None:
        self._fields = dict(fields)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(name)
        return self._fields[name]

    def __getitem__(self, name: str) -> Any:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        names = [name for name in self._shown or self if name in self]
        fields = ", ".join(f"{name}={brief(self[name])}" for name in names)
        return f"{type(self).__name__}({fields})"


def brief(value: Any, most: int = 6) -> str:
    """Return a repr that leaves out the end of a long list."""
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, list) and len(value) > most:
        return f"{repr(value[:most])[:-1]}, ... {len(value) - most} more]"
    return repr(value)


class Verdict(Record):
    """The judgement on a solution, with the fields of `pupgen verify --json`."""

    _shown = ("verdict", "objective", "bound", "problems")
    verdict: str
    objective: float | None
    problems: list[str]


class Check(Record):
    """What a proof has shown, with the fields of `pupgen check --json`."""

    _shown = ("valid", "status", "objective", "bound")
    valid: bool
    status: str


class Plan(Record):
    """The result of a search, with the fields of `pupgen solve --json`."""

    _shown = ("p", "status", "objective", "bound", "open")
    status: str
    objective: float | None
    bound: float | None
    open: list[Hashable] | None

    def __init__(
        self,
        fields: Mapping[str, Any],
        rows: list[Record] | None = None,
        customers: Labels | None = None,
    ) -> None:
        super().__init__(fields)
        self._rows, self._customers = rows, customers or Labels("customer")

    @cached_property
    def assignments(self) -> Any:
        """Who goes where: a DataFrame with the customers' own index and a column "site".

        Without pandas it is a dict of lists. It is None without a plan, and in a sweep.
        """
        if not self._rows:
            return None
        rows = self._customers.sort(self._rows, lambda row: row["customer"])
        table = {name: [row[name] for row in rows] for name in rows[0]}
        try:
            import pandas
        except ImportError:
            return table
        index = self._customers.index(table.pop("customer"))
        columns: dict[str, Any] = {
            # Beside None, pandas would turn whole numbers into floats.
            name: pandas.Series(cells, dtype=object if None in cells else None)
            if name in SITE_FIELDS
            else pandas.Series(cells, dtype=float if None in cells else None)
            for name, cells in table.items()
        }
        return pandas.DataFrame(columns).set_axis(index)

    def _repr_html_(self, most: int = 30) -> str:
        def row(tag: str, cells: list[Any]) -> str:
            texts = (brief(c) if isinstance(c, float) else str(c) for c in cells)
            return "<tr>" + "".join(f"<{tag}>{html.escape(t)}</{tag}>" for t in texts)

        figures = (f"{k} {brief(self[k])}" for k in ("objective", "bound") if self[k])
        caption = "; ".join([self.status, *figures, *(self.get("reasons") or [])])
        sites = self["summary"]["sites"] if self.get("summary") else []
        names = [k for k in (sites or [{}])[0] if any(s[k] is not None for s in sites)]
        rows = [row("th", names)]
        rows += [row("td", [site[name] for name in names]) for site in sites[:most]]
        if len(sites) > most:
            rows.append(row("td", [f"and {len(sites) - most} more"]))
        return f"<p>{html.escape(caption)}</p><table>{'</tr>'.join(rows)}</tr></table>"
