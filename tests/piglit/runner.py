# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Feeds tests to piglit's runner, and its results to a store."""

import contextlib
import os
import queue
import re
import resource
import signal
import sys
import tempfile
import threading
import time
from collections import defaultdict
from typing import Any, Iterator, NamedTuple
from xml.etree import ElementTree

from tests import drivers
from tests.piglit import catalogue
from tests.piglit.catalogue import framework
from tests.piglit.store import Result, Store, is_bad

BATCH_SIZE = 40
OUTPUT_LIMIT = 6000


class Limits(NamedTuple):
    jobs: int
    seconds: int
    gigabytes: int
    isolate: bool


def shorten(text: str) -> str:
    half = OUTPUT_LIMIT // 2
    return (text if len(text) <= OUTPUT_LIMIT
            else f'{text[:half]}\n[...]\n{text[-half:]}')


def summarise(result: Any, cpu_seconds: float) -> Result:
    """Reduces piglit's record, in which `notrun` can hide a failure."""
    status = str(result.raw_result)
    subtests = {name: str(each) for name, each in result.subtests.items()}
    if status == 'notrun':
        status = 'pass' if subtests else 'fail'
    unreached = status if is_bad(status) else 'skip'
    return Result(status, {name: unreached if each == 'notrun' else each
                           for name, each in subtests.items()}, cpu_seconds)


def can_batch(test: Any) -> bool:
    """Whether a test is a shader test that this driver will not skip."""
    if type(test).__name__ != 'ShaderTest' or test.env:
        return False
    try:
        test.is_skip()
    except framework('test.base').TestIsSkip:
        return False
    return True


def make_batch(members: dict[str, Any], seconds: int) -> Any:
    """One shader_runner process for several shader tests."""
    commands = [test.command for test in members.values()]
    batch = framework('test.shader_test').MultiShaderTest(
        commands[0][0], [command[1] for command in commands],
        [name.rpartition('@')[2] for name in members], [{}] * len(members))
    batch.timeout = seconds
    return batch


class Run:
    """One run. Piglit calls write_test() as it would a results back end's.

    Shader tests share processes, which is several times as fast. One that does
    not pass there runs again alone, so that its command and output are its own
    and no state leaks into it. A crash in company stands, even if it passes
    alone.
    """

    def __init__(self, store: Store, limits: Limits) -> None:
        self._store = store
        self._limits = limits
        self._lock = threading.Lock()
        self._tests: dict[str, Any] = {}
        self._batches: dict[str, dict[str, Any]] = {}
        self._again: dict[str, Any] = {}
        self._crashed_in_batch: dict[str, Any] = {}
        self._running: set[str] = set()
        self._servers: list[drivers.XServer] = []
        self._idle_servers: queue.SimpleQueue[drivers.XServer] = (
            queue.SimpleQueue())
        self._stopping = False
        self._total = self._done = self._failed = 0
        self._start = self._last_progress = time.monotonic()
        self._cpu_seconds = 0.0

    def execute(self, tests: list[catalogue.Test]) -> None:
        self._total = len(tests)
        self._take_cpu_seconds()
        try:
            for _ in range(self._limits.jobs):
                self._idle_servers.put(self._start_server())
            os.environ['DISPLAY'] = self._servers[0].display
            self._run(self._plan(tests))
            self._run(self._again)
        finally:
            self._stop()
        if self._done != self._total:
            sys.exit(f'{self._total - self._done} tests left no result')

    def _start_server(self) -> drivers.XServer:
        self._servers.append(drivers.XServer())
        return self._servers[-1]

    def _stop(self) -> None:
        with self._lock:
            self._stopping = True
            for name in self._running:
                for pid in self._tests[name].result.pid[-1:]:
                    with contextlib.suppress(ProcessLookupError):
                        os.killpg(pid, signal.SIGKILL)
        for server in self._servers:
            server.stop()

    def _plan(self, tests: list[catalogue.Test]) -> dict[str, Any]:
        plan = {}
        alike = defaultdict(list)
        make_test = framework('profile').make_test
        for name, xml in tests:
            test = make_test(ElementTree.fromstring(xml))
            if not self._limits.isolate and can_batch(test):
                alike[catalogue.directory(name), test.command[0],
                      test.require_api].append((name, test))
            else:
                plan[name] = test

        for members in alike.values():
            for first in range(0, len(members), BATCH_SIZE):
                name = f'batch {len(self._batches)}'
                self._batches[name] = dict(members[first:first + BATCH_SIZE])
                plan[name] = make_batch(self._batches[name],
                                        2 * self._limits.seconds)
        return plan

    def _run(self, tests: dict[str, Any]) -> None:
        self._tests = tests
        profile = framework('profile').TestProfile()
        profile.test_list.update(tests)
        if tests:
            framework('profile').run([profile], 'dummy', self, 'all',
                                     self._limits.jobs)

    @contextlib.contextmanager
    def write_test(self, name: str) -> Iterator[Any]:
        """Lends the test an X server, so that no two windows overlap."""
        server = self._idle_servers.get()
        with self._lock:
            if self._stopping:
                raise InterruptedError
            if not server.alive():
                server = self._start_server()
            self._running.add(name)
        self._tests[name].env['DISPLAY'] = server.display
        try:
            yield lambda result: self._finish(name, result)
        finally:
            self._idle_servers.put(server)

    def _take_cpu_seconds(self) -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        before = self._cpu_seconds
        self._cpu_seconds = usage.ru_utime + usage.ru_stime
        return self._cpu_seconds - before

    def _finish(self, name: str, result: Any) -> None:
        with self._lock:
            self._running.remove(name)
            if self._stopping:
                return
            cpu_seconds = self._take_cpu_seconds()
            if name in self._batches:
                self._finish_batch(self._batches[name], result, cpu_seconds)
            else:
                if not is_bad(str(result.result)):
                    result = self._crashed_in_batch.get(name, result)
                self._record(name, result, cpu_seconds)

    def _finish_batch(self, members: dict[str, Any], batch: Any,
                      cpu_seconds: float) -> None:
        statuses = {name: str(batch.subtests.get(name.rpartition('@')[2]))
                    for name in members}
        if str(batch.raw_result) == 'crash' and 'crash' not in (
                statuses.values()):
            statuses[list(members)[-1]] = 'crash'

        for name, test in members.items():
            result = framework('results').TestResult()
            result.time = batch.time
            if statuses[name] == 'pass':
                result.result, result.command = 'pass', ' '.join(test.command)
                self._record(name, result, cpu_seconds / len(members))
                continue
            self._again[name] = test
            if statuses[name] == 'crash':
                result.result, result.command = 'crash', batch.command
                result.out = 'Crashes only after other tests in one process.'
                result.err = re.sub(r'PIGLIT TEST: .*\n', '', batch.err)
                self._crashed_in_batch[name] = result

    def _record(self, name: str, record: Any, cpu_seconds: float) -> None:
        result = summarise(record, cpu_seconds)
        record.out, record.err = shorten(record.out), shorten(record.err)
        self._store.put(name, result, record.to_json())
        self._done += 1
        self._failed += result.failed()

        now = time.monotonic()
        terminal = sys.stderr.isatty()
        if now - self._last_progress > (0.5 if terminal else 30):
            self._last_progress = now
            print(f'[{self._done}/{self._total}] {self._failed} failing, '
                  f'{now - self._start:.0f} s', end='\r' if terminal else '\n',
                  file=sys.stderr, flush=True)


def run(tests: list[catalogue.Test], environment: drivers.Environment,
        store: Store, limits: Limits) -> None:
    """Runs tests. Piglit's framework takes its settings from this process."""
    drivers.require('wflinfo', 'waffle-utils')
    base = framework('test.base')
    base.Test.timeout = limits.seconds
    # Piglit gives each test a session, where Linux's autogroups undo `nice`.
    base._EXTRA_POPEN_ARGS = {'process_group': 0}
    framework('options').OPTIONS.env.update(
        PIGLIT_PLATFORM='mixed_glx_egl',
        PIGLIT_SOURCE_DIR=str(catalogue.piglit_root()))

    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    if limits.gigabytes:
        resource.setrlimit(resource.RLIMIT_AS, (limits.gigabytes << 30,) * 2)

    original = dict(os.environ)
    os.environ.update(environment)
    try:
        with tempfile.TemporaryDirectory() as scratch, \
                contextlib.chdir(scratch):
            Run(store, limits).execute(tests)
    finally:
        os.environ.clear()
        os.environ.update(original)
