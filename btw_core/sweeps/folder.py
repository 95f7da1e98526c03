"""Where a sweep keeps its finished cells. The format is described in docs/formats.md."""

import csv
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TextIO

from btw_core.errors import InputError
from btw_core.formats import SWEEP_FOLDERS, Record
from btw_core.measures.formatting import spreadsheet_safe

from .grid import Cell, Row

FORMAT = "sandpile-control-sweep"
_UNFINISHED = ".part"


class Folder:
    """A sweep's folder. Opening it creates it, or checks that it holds the same settings."""

    def __init__(self, path: Path, settings: dict[str, Any]) -> None:
        self._path, manifest = path, path / "sweep.json"
        path.mkdir(parents=True, exist_ok=True)
        self._version = SWEEP_FOLDERS.version
        settings = {key: settings[key] for key in SWEEP_FOLDERS.keys(Record.SETTINGS)}
        if manifest.exists():
            self._version = self._checked_version(_read(manifest), settings)
        elif any(entry.suffix != _UNFINISHED for entry in path.iterdir()):
            raise InputError(f"{path} holds other files and is not a sweep; choose another folder.")
        else:
            content = {"format": FORMAT, "version": self._version, "settings": settings}
            _write(manifest, json.dumps(content, indent=2))
        (path / "cells").mkdir(exist_ok=True)

    def load(self, index: int, cell: Cell) -> Row | None:
        """A finished cell's row, or `None` if it is missing, damaged or from another seed."""
        row = _read(self._path / "cells" / f"{index}.json")
        row = SWEEP_FOLDERS.migrated(Record.CELL, row, self._version)
        is_whole = row.keys() >= set(SWEEP_FOLDERS.keys(Record.CELL))
        return row if is_whole and row["seed"] == cell.seed else None

    def save(self, index: int, row: Row) -> None:
        """Keep a finished cell."""
        _write(self._path / "cells" / f"{index}.json", json.dumps(row))

    def finish(self, cells: Iterable[Cell]) -> Path:
        """Write all the cells' rows as one table."""
        path, columns = self._path / "results.csv", SWEEP_FOLDERS.keys(Record.CELL)
        with _writing(path) as file:
            writer = csv.DictWriter(file, columns, extrasaction="ignore", lineterminator="\n")
            writer.writeheader()
            for index, cell in enumerate(cells):
                if (row := self.load(index, cell)) is None:
                    raise InputError(
                        f"A finished cell has gone from {self._path}; run the same command again."
                    )
                writer.writerow(row | {"network": spreadsheet_safe(row["network"])})
        return path

    def _checked_version(self, found: dict[str, Any], settings: dict[str, Any]) -> int:
        """Check that a manifest has these settings and a known version, and return the version."""
        if found.get("format") != FORMAT or not isinstance(found.get("settings"), dict):
            raise InputError(f"{self._path / 'sweep.json'} is damaged or is not a sweep's.")
        if not SWEEP_FOLDERS.knows(found.get("version")):
            raise InputError(
                f"{self._path} is a sweep of version {found.get('version')}, and this program "
                f"reads up to version {SWEEP_FOLDERS.version}."
            )
        version = int(found["version"])
        stored = SWEEP_FOLDERS.migrated(Record.SETTINGS, found["settings"], version)
        for name, wanted in settings.items():
            # Compared as text, since the order of networks decides the order of cells.
            if (theirs := json.dumps(stored.get(name))) != json.dumps(wanted):
                raise InputError(
                    f"{self._path} holds a sweep with other settings: its {name} is {theirs}, not "
                    f"{json.dumps(wanted)}."
                )
        return version


def _read(path: Path) -> dict[str, Any]:
    try:
        content = json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


def _write(path: Path, text: str) -> None:
    with _writing(path) as file:
        file.write(text)


@contextmanager
def _writing(path: Path) -> Iterator[TextIO]:
    """Write a file atomically, so that a crash never leaves half of it."""
    unfinished = path.with_name(f"{path.name}.{os.getpid()}{_UNFINISHED}")
    try:
        with unfinished.open("w", encoding="utf-8", errors="replace", newline="") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)
