# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Random GLSL statements and functions. Every loop ends."""

import contextlib
import random
from typing import Iterator, NamedTuple

from tests.fuzz.expressions import Expressions, Type, Variable

BOOL, INT, UINT = Type('b'), Type('i'), Type('u')
MAX_DEPTH = 3


class Function(NamedTuple):
    name: str
    result: Type
    argument: Type


class Statements:
    """Writes one shader's code. What it computes is folded into `hash`.

    Each float is `precise`, since the compiler may otherwise round it as it
    likes.
    """

    def __init__(self, chance: random.Random, stage: str) -> None:
        self.chance = chance
        self.values = Expressions(chance)
        self.lines: list[str] = []
        self._stage = stage
        self._functions: list[Function] = []
        self._names = 0
        self._depth = 0
        self._jumps: list[str] = []
        self._result: Type | None = None
        self._stores = stage == 'comp' or chance.random() < 0.3

    def line(self, text: str) -> None:
        self.lines.append('   ' * (self._depth + 1) + text)

    def value(self, wanted: Type) -> str:
        return self.values.make(wanted, self.chance.choice([1, 1, 2, 2, 3]))

    def _name(self) -> str:
        self._names += 1
        return f'v{self._names}'

    def _fold(self, variable: Variable) -> None:
        value = self.values.element(variable)
        if variable.type.base in 'fd':
            value = f'bits({Type("f", variable.type.size)}({value}))'
        padding = ', 0' * (4 - variable.type.size)
        self.line(f'hash = hash.yzwx * 31u + uvec4({value}{padding});')

    def _declare(self) -> None:
        kind, name = self.values.any_type(), self._name()
        length = self.chance.choice([0] * 12 + [2, 5, 9])
        if length:
            items = ', '.join(self.values.make(kind, 0) for _ in range(length))
            self.line(f'precise {kind} {name}[] = {kind}[]({items});')
        else:
            self.line(f'precise {kind} {name} = {self.value(kind)};')
        self.values.scope.append(Variable(name, kind, length, True))

    def _assign(self) -> None:
        known = [each for each in self.values.scope if each.writable]
        if not known:
            return self._declare()

        variable = self.chance.choice(known)
        target, kind = self.values.element(variable), variable.type
        if kind.size > 1 and self.chance.random() < 0.3:
            target += self.chance.choice(
                ['.x', '.y', f'[{self.value(UINT)} % {kind.size}u]'])
            kind = Type(kind.base)
        operator = '=' if kind.base == 'b' else self.chance.choice(['=', '+='])
        self.line(f'{target} {operator} {self.value(kind)};')

    def _observe(self) -> None:
        self._fold(self.chance.choice(self.values.scope))

    def _call(self) -> None:
        if self._functions:
            function, name = self.chance.choice(self._functions), self._name()
            self.line(f'precise {function.result} {name} = {function.name}('
                      f'{self.value(function.argument)}, hash);')
            self.values.scope.append(Variable(name, function.result, 0, True))

    def _store(self) -> None:
        """The order of invocations is open, so these commute."""
        if not self._stores:
            return
        where, what = self.value(UINT), self.value(UINT)
        self.line(self.chance.choice([
            f'atomicAdd(sums[{where} & 15u], {what});',
            f'atomicMax(peaks[{where} & 15u], {what});',
            f'imageAtomicAdd(tally, ivec2({where} & 15u, 3), {what});',
            *[f'results[4u * id + ({where} & 3u)] ^= {what};',
              f'results[2048u + id] = {what};'] * (self._stage == 'comp')]))

    def _jump(self) -> None:
        jumps = self._jumps * 3
        if self._result:
            jumps.append(f'return {self.value(self._result)}')
        elif self._stage == 'frag' and self.chance.random() < 0.3:
            jumps.append('discard')
            self.values.has_neighbours = False
        if jumps:
            self.line(f'if ({self.value(BOOL)}) {self.chance.choice(jumps)};')

    @contextlib.contextmanager
    def _nested(self, jumps: list[str]) -> Iterator[None]:
        outer_jumps, known = self._jumps, len(self.values.scope)
        had_neighbours = self.values.has_neighbours
        first_line = len(self.lines)
        self._jumps, self.values.has_neighbours = jumps, False
        self._depth += 1
        yield
        self._depth -= 1
        self._jumps = outer_jumps
        self.values.has_neighbours = had_neighbours and not any(
            'discard' in line for line in self.lines[first_line:])
        del self.values.scope[known:]

    def _inner_block(self, jumps: list[str], *known: Variable) -> None:
        with self._nested(jumps):
            self.values.scope += known
            self.block(self.chance.randint(1, 4))
            if jumps and self.chance.random() < 0.1:
                self.line(f'{self.chance.choice(jumps)};')

    def _branch(self) -> None:
        self.line(f'if ({self.value(BOOL)}) {{')
        self._inner_block(self._jumps)
        if self.chance.random() < 0.5:
            self.line('} else {')
            self._inner_block(self._jumps)
        self.line('}')

    def _loop(self) -> None:
        name = self._name()
        limit = self.chance.choice([str(self.chance.randint(1, 3)),
                                    f'({self.values.make(INT, 0)} & 3)',
                                    f'({self.values.make(INT, 1)} & 7)'])
        before, head, tail = self.chance.choice([
            ('', f'for (int {name} = 0; {name} < {limit}; {name}++)', ''),
            (f'int {name} = {limit}; ', f'while ({name}-- > 0)', ''),
            (f'int {name} = 0; ', 'do', f' while (++{name} < {limit});')])
        self.line(f'{before}{head} {{')
        self._inner_block(['break', 'continue'], Variable(name, INT))
        self.line('}' + tail)
        if before:
            self.values.scope.append(Variable(name, INT))

    def _switch(self) -> None:
        labels = ['case 0', 'case 1', 'case 3', 'default']
        self.line(f'switch ({self.value(INT)} & 3) {{')
        for label in self.chance.sample(labels, self.chance.randint(1, 3)):
            self.line(f'{label}: {{')
            self._inner_block(sorted({'break', *self._jumps}))
            self.line(self.chance.choice(['}', '} break;', '} break;']))
        self.line('}')

    def block(self, count: int) -> None:
        """Ends by observing most of what it declared."""
        known = len(self.values.scope)
        kinds = [self._declare] * 4 + [self._assign] * 5 + [
            self._observe, self._call, self._store, self._jump, self._jump]
        if self._depth < MAX_DEPTH:
            kinds += [self._branch, self._branch, self._loop, self._loop,
                      self._switch][:5 - self._depth]
        for _ in range(count):
            self.chance.choice(kinds)()
        for variable in self.values.scope[known:]:
            if self.chance.random() < 0.8:
                self._fold(variable)

    def function(self) -> None:
        function = Function(self._name(), self.values.any_type(),
                            self.values.any_type())
        self.lines.append(f'{function.result} {function.name}(precise '
                          f'{function.argument} a, inout uvec4 hash) {{')
        self._result = function.result
        self.values.scope = [Variable('a', function.argument, 0, True)]
        self.block(self.chance.randint(1, 4))
        self.line(f'return {self.value(function.result)};')
        self.lines.append('}')
        self._result = None
        self._functions.append(function)
