# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Keeps each test's latest result, readable while a run is adding more."""

import json
import sqlite3
import threading
from pathlib import Path
from typing import Any, Iterable, NamedTuple

# In the order of a summary. Piglit's other statuses are folded into these.
STATUSES = ('pass', 'fail', 'warn', 'crash', 'timeout', 'skip')


def is_bad(status: str) -> bool:
    return status not in ('pass', 'skip')


class Result(NamedTuple):
    status: str
    subtests: dict[str, str]
    cpu_seconds: float = 0

    def outcomes(self, name: str) -> dict[str, str]:
        """The statuses that count, by full name: subtests if there are any.

        The test itself also counts if it ended worse than they show.
        """
        named = {f'{name}@{subtest}': status
                 for subtest, status in self.subtests.items()}
        if not named or (is_bad(self.status)
                         and self.status not in named.values()):
            named[name] = self.status
        return named

    def failed(self) -> bool:
        return any(map(is_bad, (self.status, *self.subtests.values())))


Results = dict[str, Result]


class Store:
    def __init__(self, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        self._lock = threading.Lock()
        self._db = sqlite3.connect(path, timeout=600, isolation_level=None,
                                   check_same_thread=False)
        self._db.executescript('''
            PRAGMA journal_mode = WAL;
            PRAGMA synchronous = NORMAL;
            CREATE TABLE IF NOT EXISTS results (
                name TEXT PRIMARY KEY, status, subtests, cpu_seconds, details);
            CREATE TABLE IF NOT EXISTS notes (key TEXT PRIMARY KEY, value);
        ''')

    def _execute(self, sql: str, *values: object) -> list[Any]:
        with self._lock:
            return self._db.execute(sql, values).fetchall()

    def put(self, name: str, result: Result, details: dict[str, Any]) -> None:
        """Records a result. The details are piglit's own record of it."""
        self._execute('REPLACE INTO results VALUES (?, ?, ?, ?, ?)', name,
                      result.status, json.dumps(result.subtests),
                      result.cpu_seconds, json.dumps(details, default=str))

    def results(self, names: Iterable[str]) -> Results:
        rows = self._execute(
            'SELECT name, status, subtests, cpu_seconds FROM results '
            'WHERE name IN (SELECT value FROM json_each(?)) ORDER BY name',
            json.dumps(list(names)))
        return {name: Result(status, json.loads(subtests), cpu_seconds)
                for name, status, subtests, cpu_seconds in rows}

    def details(self, name: str) -> dict[str, Any]:
        rows = self._execute('SELECT details FROM results WHERE name = ?',
                             name)
        return dict(json.loads(rows[0][0]))

    def note(self, key: str) -> Any:
        rows = self._execute('SELECT value FROM notes WHERE key = ?', key)
        return json.loads(rows[0][0]) if rows else None

    def set_note(self, key: str, value: object) -> None:
        self._execute('REPLACE INTO notes VALUES (?, ?)', key,
                      json.dumps(value))

    def latest_row(self) -> int:
        """A mark in time, for recorded_since()."""
        return int(self._execute('SELECT max(rowid) FROM results')[0][0] or 0)

    def recorded_since(self, row: int) -> set[str]:
        rows = self._execute('SELECT name FROM results WHERE rowid > ?', row)
        return {name for name, in rows}
