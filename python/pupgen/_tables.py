"""Arrays and frames, lined up by label, as the files and tables of a study."""

import csv
import io
import sys
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import Labels
from ._program import InputError, warn

Floats = NDArray[np.float64]
Columns = dict[str, list[Any]]

AXES = ("x", "y", "lon", "lat")
PAIR_ROLES = ("cost", "distance", "preference", "demand", "scenario", "probability")
SITE_VECTORS = {"opening_costs": "opening_cost", "capacities": "capacity"}


def is_pandas(value: Any, kind: str) -> bool:
    """Report whether a value is a DataFrame or a Series, without importing pandas."""
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def floats(keyword: str, value: Any, dimensions: int) -> Floats:
    """Return a copy as numbers, in which a missing or masked value is NaN."""
    if is_pandas(value, "DataFrame") or is_pandas(value, "Series"):
        value = (
            value.to_numpy(na_value=np.nan) if value.isna().any(axis=None) else value
        )
    try:
        array = np.asanyarray(value)
        if array.dtype.kind not in "biufO" or (
            array.dtype.kind == "O" and any(isinstance(x, str) for x in array.flat)
        ):
            raise TypeError(f"found the type {array.dtype}, or text")
        numbers: Floats = np.array(np.ma.filled(array.astype(float), np.nan), order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{keyword} must be an array of numbers: {error}") from None
    if numbers.ndim != dimensions or numbers.size == 0:
        wanted = "a row for each customer and a column for each site"
        wanted = wanted if dimensions == 2 else "one dimension"
        raise InputError(f"{keyword} has the shape {numbers.shape}; expected {wanted}")
    return numbers


def as_csv(columns: Mapping[str, Iterable[Any]]) -> bytes:
    """Return a table in which None is an empty cell."""
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_ALL)
    writer.writerow(columns)
    writer.writerows(zip(*columns.values()))
    return text.getvalue().encode(errors="replace")


def cells_of(frame: Any) -> Columns:
    """Return a frame's columns by name, with None for what is missing."""
    names = [" ".join(str(name).split()) for name in frame.columns]
    if len(set(names)) < len(names):
        raise InputError(f"two columns have the same name, among {names}")
    columns = (frame.iloc[:, k] for k in range(len(names)))
    return {
        name: [None if gone else cell for cell, gone in zip(c.tolist(), c.isna())]
        for name, c in zip(names, columns)
    }


class Tables:
    """The data of a problem. Its sections are those of a study, and name its files."""

    def __init__(self, data: dict[str, Any], roles: Mapping[str, str | None]) -> None:
        self.files: dict[str, bytes | dict[str, Floats]] = {}
        self.sections: list[tuple[str, dict[str, Any]]] = []
        self.keys: dict[str, Any] = {"decimal": "point", "meant": ["ids"]}
        self._roles, self._unmet = roles, {r for r, name in roles.items() if name}
        for keyword in ("customers", "sites", "pairs"):
            if keyword in data and not is_pandas(data[keyword], "DataFrame"):
                raise InputError(
                    f"{keyword} must be a DataFrame; pupgen.load reads files"
                )
        matrices = {k: data[k] for k in PAIR_ROLES[:3] if k in data}
        self.customers = self._find_labels("customer", data, matrices, 0)
        self.sites = self._find_labels("site", data, matrices, 1)
        self._add_pairs(data, matrices)
        places = self._locate({k: data[k] for k in ("customers", "sites") if k in data})
        self._add_places(self.customers, places.get("customers"), data)
        self._add_places(self.sites, places.get("sites"), data)
        if self._unmet:
            role = min(self._unmet)
            raise InputError(f"found no column {roles[role]!r} that can be the {role}")

    def _take(self, columns: Columns, roles: Iterable[str]) -> dict[str, str]:
        """Return the columns that are named for the roles, or have just their names."""
        found = {}
        for role in roles:
            if role not in self._roles:
                names = [name for name in columns if name.lower() == role]
            else:
                names = [name for name in columns if name == self._roles[role]]
            if len(names) > 1:
                raise InputError(f"the columns {names} could both be the {role}")
            for name in names:
                found[role] = name
                self._unmet.discard(role)
        return found

    def _ends(self, pairs: Any, noun: str) -> list[Hashable]:
        """Return the customer or the site of each row in a long table."""
        name = self._roles.get(noun) or noun
        self._unmet.discard(noun)
        if name in pairs.columns:
            ends = pairs[name]
        elif name in pairs.index.names:
            ends = pairs.index.get_level_values(name)
        else:
            raise InputError(
                f"pairs has no column {name!r}; name one with columns={{{noun!r}: ...}}"
            )
        if ends.isna().any():
            raise InputError(f"a row of pairs has no {noun}")
        return list(ends)

    def _find_labels(
        self, noun: str, data: dict[str, Any], matrices: dict[str, Any], axis: int
    ) -> Labels:
        """Take the labels from the first of the data that has any, or else positions."""
        if noun + "s" in data:
            return Labels(noun, data[noun + "s"].index)
        for matrix in matrices.values():
            if is_pandas(matrix, "DataFrame"):
                return Labels(noun, matrix.axes[axis])
        if "pairs" in data:
            return Labels(noun, dict.fromkeys(self._ends(data["pairs"], noun)))
        for keyword, matrix in matrices.items():
            shape = getattr(matrix, "shape", ())
            shape = shape if len(shape) == 2 else floats(keyword, matrix, 2).shape
            return Labels(noun, range(shape[axis]))
        raise InputError("give cost, distance or pairs, or both customers and sites")

    def _aligned(self, keyword: str, value: Any, *axes: Labels) -> Floats:
        """Line a frame or a series up by its labels, and take an array by position."""
        numbers = floats(keyword, value, len(axes))
        for axis, labels in enumerate(axes):
            if is_pandas(value, "DataFrame") or is_pandas(value, "Series"):
                order = labels.order_of(value.axes[axis], keyword)
                if order != sorted(order):
                    numbers = numbers.take(order, axis)
            elif numbers.shape[axis] != len(labels.ids):
                raise InputError(
                    f"{keyword} has the shape {numbers.shape}, "
                    f"but there are {len(labels.ids)} {labels.noun}s"
                )
        return numbers

    def _add_pairs(self, data: dict[str, Any], matrices: dict[str, Any]) -> None:
        arrays = {
            keyword: self._aligned(keyword, matrix, self.customers, self.sites)
            for keyword, matrix in matrices.items()
        }
        table: dict[str, Any] = {"format": "arrays", "file": "arrays"}
        table |= {keyword: keyword for keyword in arrays}
        if "pairs" in data and arrays:
            raise InputError(f"give either pairs or {min(arrays)}, but not both")
        if list(arrays) == ["preference"]:
            self.sections.append(("[preferences]", table))
            self.keys["unranked"] = "unusable"
        elif arrays:
            self.sections.append(
                ("[pairs]", table | {"ids-from": ["customers", "sites"]})
            )
        if arrays:
            self.files["arrays"] = arrays
        if "pairs" in data:
            columns = cells_of(data["pairs"])
            table = {
                "format": "pairs",
                "file": "pairs",
                **self._take(columns, PAIR_ROLES),
            }
            for labels in (self.customers, self.sites):
                ends = self._ends(data["pairs"], labels.noun)
                table[labels.noun] = name = self._roles.get(labels.noun) or labels.noun
                columns[name] = [labels.id(end) for end in ends]
            values = [columns[table[role]] for role in PAIR_ROLES[:3] if role in table]
            for k, row in enumerate(zip(*values)):
                if any(x in (None, np.inf, -np.inf) for x in row):
                    for column in values:
                        column[k] = None  # which says that the pair cannot be used
            self.files["pairs"] = as_csv(columns)
            table |= {"diagonal": "unusable", "one-way": "keep"}
            self.sections.append(("[pairs]", table))

    def _locate(self, frames: dict[str, Any]) -> dict[str, Any]:
        """Bring the GeoDataFrames into one reference system that keeps distances."""
        maps = {k: f for k, f in frames.items() if getattr(f, "crs", None) is not None}
        if not maps:
            return frames
        crs = next(iter(maps.values())).crs
        method = crs.coordinate_operation.method_name if crs.is_projected else ""
        if method.startswith(("Mercator", "Popular Visual", "Equidistant Cylindrical")):
            warn(f"{crs.name} stretches distances, so they are km on the globe instead")
            crs = crs.geodetic_crs
        others = (cells_of(f.head(0)) for k, f in frames.items() if k not in maps)
        if crs.is_geographic or any(self._take(c, ["lon"]) for c in others):
            crs, self.keys["coordinates"] = "EPSG:4326", "degrees"
        else:
            self.keys["coordinates"] = "plane"
            self.keys["unit"] = crs.axis_info[0].unit_name.replace("metre", "m")
        return frames | {k: frame.to_crs(crs) for k, frame in maps.items()}

    def _add_places(self, labels: Labels, frame: Any, data: dict[str, Any]) -> None:
        name, columns = labels.noun + "s", {} if frame is None else cells_of(frame)
        roles = ["demand"] if labels is self.customers else ["status"]
        vectors = {"demand": "demand"} if labels is self.customers else SITE_VECTORS
        table: dict[str, Any] = {"file": name}
        for keyword, role in vectors.items():
            if data.get(keyword) is True:
                roles.append(role)
                if not self._take(columns, [role]):
                    raise InputError(
                        f"{keyword}=True needs a column {role!r} in {name}"
                    )
            elif data.get(keyword, False) is not False:
                table[role] = unused_name(keyword, columns)
                columns[table[role]] = self._aligned(
                    keyword, data[keyword], labels
                ).tolist()
        if hasattr(frame, "to_wkt"):
            table["geometry"] = str(frame.geometry.name)
            columns[table["geometry"]] = list(
                frame.geometry.to_wkt(rounding_precision=-1)
            )
        else:
            roles += AXES
        table = self._take(columns, roles) | table
        has_pairs = any(section == "[pairs]" for section, _ in self.sections)
        if not has_pairs and not table.keys() & {"geometry", *AXES}:
            raise InputError(
                f"without cost, distance or pairs, {name} needs the columns x and y, or "
                'lon and lat; name others with columns={"x": ..., "y": ...}'
            )
        table["id"] = unused_name("label", columns)
        self.files[name] = as_csv({table["id"]: labels.ids, **columns})
        self.sections.append((f"[[{name}]]", table))
        # The program would take an id such as #N/A for a spreadsheet's error.
        self.keys.setdefault("keep", []).extend(k for k in labels.ids if k[0] == "#")


def unused_name(name: str, columns: Columns) -> str:
    """Return a name for one more column."""
    while name in (other.lower() for other in columns):
        name += "_"
    return name
