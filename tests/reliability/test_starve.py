# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs starve.c, after telling it which code in the library is ours."""

import functools
import re
import subprocess
import unittest

from tests import drivers

PROGRAM = drivers.BUILD / 'tests/reliability/starve'
LIBRARY, = drivers.BUILD.glob('lib/libgallium*.so')

# Mesa's functions that allocate for their caller and can tell it of a failure.
HELPERS = re.compile(
    r'r[ze]*r?z?alloc_|resize$|blob_|grow_to_fit|_mesa_(set|hash_table)_|'
    r'(set|hash_table)_(rehash|search_or_add|add|insert|get_entry)|'
    r'_ZN\d+CHWTessellator')


def tool(*command: str) -> str:
    return subprocess.run([*command, LIBRARY], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


@functools.cache
def owners() -> str:
    """A line for each function. Only our code has debug information."""
    ours = [range(int(start, 16), int(start, 16) + int(size, 16))
            for start, size in re.findall(
                r'^ +(\w{16}) (\w{16})$', tool('readelf', '-wr'), re.MULTILINE)
            if int(start, 16)]
    helpers = [range(int(start, 16), int(start, 16) + int(size, 16))
               for start, size, name in re.findall(
                   r'^(\w+) (\w+) [tT] (\S+)$', tool('nm', '-S'), re.MULTILINE)
               if HELPERS.match(name)
               and not any(int(start, 16) in each for each in ours)]
    lines = sorted({(each.start, each.stop, owner) for owner, ranges
                    in (('o', ours), ('h', helpers)) for each in ranges})
    end = LIBRARY.stat().st_size
    return ''.join(f'{owner} {start} {stop}\n'
                   for start, stop, owner in [*lines, (end, end, 'm')])


def with_sources(text: str) -> str:
    def sources(addresses: re.Match[str]) -> str:
        return '\n' + tool('addr2line', '-fips', *addresses[1].split(), '-e')

    return re.sub(r' at ((?:0x\w+ ?)+)', sources, text)


def starve(test: str, executor: str) -> int:
    """Returns how many allocations were refused."""
    done = subprocess.run(
        [PROGRAM, test, LIBRARY], input=owners(), capture_output=True,
        text=True, env=drivers.environment('vp870', VP870_EXECUTOR=executor))
    counts = re.search(r'^0 of (\d+) refusals', done.stdout, re.MULTILINE)
    if done.returncode or not counts:
        raise AssertionError('\n'.join([with_sources(done.stdout),
                                        *sorted(set(done.stderr.split('\n')))]))
    print(f'{executor}: {counts[1]} allocations refused')
    return int(counts[1])


class EachCaller(unittest.TestCase):
    """The first allocation from each chain of three calls."""

    def test_executors(self) -> None:
        for executor in {'interp', drivers.supported_executors()[-1]}:
            self.assertGreater(starve('each-caller', executor), 100)


class EachAllocation(unittest.TestCase):
    def test_the_fastest_executor(self) -> None:
        self.assertGreater(
            starve('each-allocation', drivers.supported_executors()[-1]), 2000)
