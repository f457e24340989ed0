"""A results file as xarray datasets, read by the engine so that no other HDF5 is needed."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from xarray.backends import BackendArray
from xarray.core import indexing

from . import _engine

_LARGEST_READ_AT_ONCE = 100_000


class _StoredArray(BackendArray):
    """Reads only the block that is asked for: a history may be larger than memory."""

    def __init__(self, file: _engine.Results, path: str, dataset: _engine.Dataset) -> None:
        self._file = file
        self._path = path
        self.shape = tuple(dataset.extents)
        self.dtype = np.dtype(object if dataset.holds_text else np.float64)

    def __getitem__(self, key: Any) -> Any:
        support = indexing.IndexingSupport.BASIC
        return indexing.explicit_indexing_adapter(key, self.shape, support, self.read)

    def __deepcopy__(self, memo: object) -> _StoredArray:
        return self

    def __reduce__(self) -> Any:
        return indexing.NumpyIndexingAdapter, (self.read(),)

    def read(self, key: tuple[int | slice, ...] | None = None) -> NDArray[Any]:
        start, count = [], []
        within: list[int | slice] = []
        for part, size in zip(key or [slice(None)] * len(self.shape), self.shape, strict=True):
            first, stop, step = part.indices(size) if isinstance(part, slice) else (part, 0, 0)
            start.append(int(first) % size if size else 0)
            count.append(max(stop - first, 0) if step else 1)
            within.append(slice(None, None, step) if step else 0)
        read = self._file.labels if self.dtype == object else self._file.numbers
        values = [] if 0 in count else read(self._path, start, count)
        block = np.asarray(values, dtype=self.dtype).reshape(count)
        return np.asarray(block[tuple(within)], dtype=self.dtype)


class Results(Mapping[str, xr.Dataset]):
    """The groups of a results file by path: "modes", "quake", "motions/kobe", "model/audit".

    In a study, every dataset with a `case` axis has the parameters as coordinates.
    """

    path: Path | None
    """Where the file is; None if the run was given no output."""

    def __init__(self, file: _engine.Results, path: Path | None) -> None:
        self._file = file
        self._groups = file.groups()
        self.path = path

    def __iter__(self) -> Iterator[str]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)

    def __contains__(self, group: object) -> bool:
        return isinstance(group, str) and group.strip("/") in self._groups

    def __getitem__(self, group: str) -> xr.Dataset:
        if group not in self:
            raise KeyError(f"no group {group!r}; the results have {', '.join(self._groups)}")
        group = group.strip("/")
        variables = {item.name: self._variable(group, item) for item in self._file.datasets(group)}
        axes = {axis for variable in variables.values() for axis in variable.dims}
        shared: dict[str, xr.Variable] = {}
        parts = group.split("/")
        for ancestor in ("/".join(parts[:depth]) for depth in range(len(parts))):
            for item in self._file.datasets(ancestor):
                if item.name in axes:
                    shared[item.name] = self._variable(ancestor, item)
        if "case" in axes and "cases" in self._groups:
            for item in self._file.datasets("cases"):
                if item.axes == ["case"] and item.name not in axes:
                    shared[item.name] = self._variable("cases", item)
        coordinates = {name: shared[name] for name in shared if name not in variables}
        return xr.Dataset(variables, coordinates, self._file.attributes(group))

    def __repr__(self) -> str:
        return f"<gensui.Results with {', '.join(self._groups)}>"

    @property
    def attrs(self) -> dict[str, str | float]:
        """The attributes of the root, such as `title`, `force_unit` and `length_unit`."""
        return self._file.attributes("")

    @property
    def warnings(self) -> list[str]:
        """The warnings of every group."""
        return self._file.warnings()

    def summary(self) -> str:
        """What `gensui run` prints."""
        return self._file.summary()

    def report(self, path: str | os.PathLike[str]) -> Path:
        """Write the HTML report."""
        self._file.write_report(os.fspath(path))
        return Path(path)

    def _variable(self, group: str, item: _engine.Dataset) -> xr.Variable:
        stored = _StoredArray(self._file, f"{group}/{item.name}".lstrip("/"), item)
        data: Any
        if item.axes == [item.name] or np.prod(item.extents) <= _LARGEST_READ_AT_ONCE:
            data = stored.read()
        else:
            data = indexing.LazilyIndexedArray(stored)
        return xr.Variable(item.axes, data, {"units": item.units, "long_name": item.long_name})
