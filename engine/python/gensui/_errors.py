"""The engine's errors and warnings. Their messages are those of the command line."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Results


class Error(Exception):
    """Any error that the engine reports."""


class InputError(Error, ValueError):
    """A mistake in the scenario or in a file. No results file was touched."""


class AnalysisError(Error, RuntimeError):
    """An analysis or a case of a study failed. `results` holds what was computed, if anything."""

    results: Results | None = None
    _results_path: str | None = None


class StorageError(Error, OSError):
    """A file could not be written."""


class AnalysisWarning(UserWarning):
    """Something about the model or its results that an engineer should look at."""
