"""Turns dicts, arrays and tables into the texts that the engine reads."""

from __future__ import annotations

import csv
import io
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._errors import InputError


def _is_table(value: object) -> bool:
    """True for a structured array or a pandas DataFrame."""
    if isinstance(value, np.ndarray):
        return value.dtype.names is not None
    return hasattr(value, "columns") and hasattr(value, "items")


def _array(value: Any, place: str) -> Any:
    if np.ma.is_masked(value):
        raise InputError(f"{place} has masked values; fill or remove them")
    array = np.asarray(value)
    return array.astype(str) if array.dtype.kind == "S" else array


def _cell(value: object) -> object:
    """A missing value is an empty cell."""
    return "" if value is None or value != value else value


def file_text(name: str, content: Any) -> str:
    """CSV for a table, a mapping of columns, or an array of one or two dimensions."""
    if isinstance(content, str):
        return content
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    if isinstance(content, np.ndarray) and content.dtype.names:
        content = {heading: content[heading] for heading in content.dtype.names}
    if isinstance(content, Mapping) or _is_table(content):
        headings = list(content)
        columns = [_array(content[heading], name) for heading in headings]
        if any(column.ndim != 1 or len(column) != len(columns[0]) for column in columns):
            raise InputError(f"the columns of {name} must be one-dimensional and equally long")
        writer.writerow(headings)
        writer.writerows(zip(*(map(_cell, column.tolist()) for column in columns), strict=True))
    else:
        array = _array(content, name)
        if array.ndim not in (1, 2) or array.dtype.kind not in "iuf" or array.size == 0:
            raise InputError(f"{name} must be real numbers in one column or in rows")
        if not np.isfinite(array).all():
            row = np.argwhere(~np.isfinite(array))[0][0]
            raise InputError(f"{name} has a value that is not finite at index {row}")
        writer.writerows(array.reshape(len(array), -1).tolist())
    return text.getvalue()


def _plain(value: Any, place: tuple[str, ...], files: dict[str, str]) -> Any:
    """`value` in the types of JSON. Tables go into `files`, named after their place."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    name = ".".join(place)
    if place[-1:] == ("file",) or _is_table(value):
        files[name] = file_text(name, value)
        return name if place[-1] == "file" else {"file": name}
    if isinstance(value, Mapping):
        entries = {str(key): _plain(item, (*place, str(key)), files) for key, item in value.items()}
        if len(entries) < len(value):
            raise InputError(f"{name} has the same key twice, as a number and as text")
        return entries
    if isinstance(value, complex):
        return [value.real, value.imag]
    if hasattr(value, "__array__"):
        return _plain(_array(value, name).tolist(), place, files)
    if isinstance(value, list | tuple | range):
        return [_plain(item, (*place, str(i)), files) for i, item in enumerate(value, 1)]
    raise InputError(f"{name} is a {type(value).__name__}, which a scenario cannot hold")


def scenario_text(scenario: Mapping[str, Any], files: dict[str, str]) -> str:
    """The scenario as JSON, which is YAML too. Its tables are added to `files`."""
    return json.dumps(_plain(scenario, (), files), indent=2, ensure_ascii=False)
