# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Random GLSL expressions, from a grammar with a rule for each operation."""

import random
import re
from typing import NamedTuple

SCALARS = {'f': 'float', 'i': 'int', 'u': 'uint', 'b': 'bool', 'd': 'double'}


class Type(NamedTuple):
    base: str
    size: int = 1

    def __str__(self) -> str:
        if self.size == 1:
            return SCALARS[self.base]
        return f'{self.base.replace("f", "")}vec{self.size}'


class Variable(NamedTuple):
    name: str
    type: Type
    length: int = 0  # of an array
    writable: bool = False


def rules(text: str) -> list[str]:
    return [rule.strip() for rule in re.split(r'[;\n]', text) if rule.strip()]


# In a rule, $f is a float expression of the result's size and $f3 one of three
# components; likewise $i, $u, $b and $d. $t has the result's type, and $T is
# that type's name.
# Operands are kept to the ranges in which GLSL defines a result.
NUMBER = rules('''
    ($t + $t); ($t - $t); ($t * $t); ($t * $t + $t); (-($t)); min($t, $t)
    max($t, $t); ($b1 ? $t : $t); mix($t, $t, $b); $T($b)''')

INTEGER = NUMBER + rules('''
    ($t & $t); ($t | $t); ($t ^ $t); (~$t); ($t << ($u & 31u))
    ($t >> ($u1 & 31u)); ($t / (($t & $T(1023)) + $T(1))); ($t / $T(7))
    (($t & $T(65535)) % (($t & $T(63)) + $T(1))); (($t >> 8) & $T(255))
    (($t + $T(3)) * $T(4)); ($t & ~$t); bitfieldReverse($t)
    bitfieldExtract($t, $i1 & 15, $i1 & 15)
    bitfieldInsert($t, $t, $i1 & 15, $i1 & 15)''')

REAL = NUMBER + rules('''
    ($t / $t); abs($t); floor($t); ceil($t); trunc($t); roundEven($t); fract($t)
    sqrt(abs($t)); inversesqrt(abs($t) + 0.5); fma($t, $t, $t); $T($i); $T($u)
    clamp($t, 0.0, 1.0); mix($t, $t, $t); step($t, $t); mod($t, $t)''')

ANY_SIZE = {
    'f': REAL + rules('''
        sin($f); cos($f); exp2($f); log2(abs($f)); pow(abs($f), $f); atan($f)
        smoothstep(-1.0, 3.0, $f); normalize($f); reflect($f, $f); $T($d)
        ldexp($f, $i & 7); sign(tame($f))'''),
    'd': REAL + ['$T($f)'] * 6,
    'i': INTEGER + rules('''
        abs($i); sign($i); $T($u); $T(tame($f)); $T(roundEven(tame($f)))
        findLSB($u); findMSB($i); bitCount($u); clamp($i, -4, 300)'''),
    'u': INTEGER + rules('$T($i); $T(abs(tame($f))); bits($f)'),
    'b': rules('$T($i); $T($u & 4u); mix($b, $b, $b); ($b1 ? $b : $b)'),
}

VECTOR_TESTS = rules('''
    lessThan($f, $f); greaterThanEqual($i, $i); lessThan($u, $u); not($b)
    equal($i & 3, $i & 3); notEqual($f, $f); isnan($f)''')

ONE_SIZE = {
    Type('f'): rules('''dot($f3, $f3); length($f2); dot($f4, $f4)
        determinant(mat2($f2, $f2)); texture(shadow, $f3)
        textureLod(shadow, $f3, $f1)'''),
    Type('f', 2): rules('''unpackHalf2x16($u1 & 0xbfffbfffu)
        unpackSnorm2x16($u1); (mat2($f4) * $f2)
        textureQueryLod(plane, $f2)'''),
    Type('f', 3): rules('cross($f3, $f3); ($f3 * mat3($f3, $f3, $f3))'),
    Type('f', 4): rules('''unpackUnorm4x8($u1); uf[$u1 % 8u]
        (mat4(uf[0], uf[1], uf[2], uf[3]) * $f4); texture(plane, $f2)
        texture(layers, $f3); texture(cube, $f3); textureProj(plane, $f3)
        textureLod(plane, $f2, $f1); textureLod(volume, $f3, $f1)
        textureLod(cube, $f3, $f1); textureGrad(plane, $f2, $f2, $f2)
        textureLodOffset(layers, $f3, $f1, ivec2(-3, 2))
        textureGather(plane, $f2, 1); textureGather(shadow, $f2, $f1)
        texelFetch(plane, $i2 & 3, int($u1 % 3u))'''),
    Type('i'): rules('source[$u1 & 255u]; source[($i1 & 127) + 5]'),
    Type('i', 2): rules('textureSize(plane, $i1 & 1)'),
    Type('i', 4): rules('ui[$u1 % 8u]; table[$u1 & 63u]'),
    Type('u'): rules('''packUnorm4x8(tame($f4)); packHalf2x16(tame($f2))
        packSnorm2x16(tame($f2)); high($u1, $u1)
        uint((uint64_t($u1) * $u1 + $u1) >> ($u1 & 63u))'''),
    Type('u', 4): rules('''imageLoad(picture, $i2 & 15)
        textureLod(integers, $f2, $f1)'''),
    Type('b'): rules('''($f < $f); ($f >= $f); ($f == $f); ($f != $f); ($d < $d)
        ($i < $i); ($i <= $i); ($u > $u); (($i & 3) == ($i & 3)); ($i2 != $i2)
        (($u & 1u) != 0u); ($b && $b); ($b || $b); ($b ^^ $b); (!$b); any($b3)
        all($b2); isinf($f)'''),
}

# Their results depend on a pixel's neighbours.
DERIVATIVES = rules('dFdx($f); dFdyFine($f); fwidth($f)')
NEEDS_NEIGHBOURS = re.compile(r'texture(Proj|QueryLod)?\(')

ACROSS_LANES = {
    Type('b'): rules('anyInvocationARB($b); allInvocationsARB($b)'),
    Type('u'): rules('uint(ballotARB($b)); readFirstInvocationARB($u)'),
}

LITERALS = {
    'f': '0.0 1.0 -1.0 0.5 2.0 0.3 -2.75 3.0 255.0 0.001 1e10'.split(),
    'i': '0 1 -1 2 3 4 7 8 16 31 255 -256 65535 2147483647'.split(),
    'u': '0u 1u 2u 3u 5u 8u 24u 255u 0xff00u 0x80000000u 0xffffffffu'.split(),
    'b': ['true', 'false'],
    'd': '0.0lf 1.0lf -0.1lf 3.5lf 1e100lf'.split(),
}


class Expressions:
    """Makes expressions over the variables that are in scope."""

    def __init__(self, chance: random.Random) -> None:
        self.chance = chance
        self.scope: list[Variable] = []
        self.has_neighbours = False
        self.crosses_lanes = False

        # Values that all lanes share take other paths through the compiler.
        self._uniform_share = chance.choice([0.1, 0.3, 0.7])
        self._bases = chance.choice(['fiub', 'fffiub', 'iiuub', 'ffiubd'])

    def any_type(self) -> Type:
        return Type(self.chance.choice(self._bases),
                    self.chance.choice([1, 1, 1, 1, 2, 3, 4]))

    def element(self, variable: Variable, depth: int = 1) -> str:
        if not variable.length:
            return variable.name
        if self.chance.random() < 0.3:
            return f'{variable.name}[{self.chance.randrange(variable.length)}]'
        index = self.make(Type('u'), depth)
        return f'{variable.name}[{index} % {variable.length}u]'

    def _swizzle(self, text: str, have: int, want: int) -> str:
        if have == want and self.chance.random() < 0.7:
            return text
        letters = ''.join(self.chance.choices('xyzw'[:have], k=want))
        return f'{text}.{letters}'

    def _leaf(self, wanted: Type, depth: int) -> str:
        known = [each for each in self.scope if each.type.base == wanted.base
                 and (depth >= 0 or not each.length)]
        if self.chance.random() < 0.15:
            return f'{wanted}({self.chance.choice(LITERALS[wanted.base])})'
        if known and self.chance.random() > self._uniform_share:
            variable = self.chance.choice(known + known[-3:])
            return self._swizzle(self.element(variable, depth - 1),
                                 variable.type.size, wanted.size)

        array = 'uf' if wanted.base in 'fd' else 'ui'
        mask = ' & 1' if wanted.base == 'b' else ''
        value = self._swizzle(f'{array}[{self.chance.randrange(8)}]', 4,
                              wanted.size)
        return f'{wanted}({value}{mask})'

    def _rules(self, wanted: Type) -> list[str]:
        found = ANY_SIZE[wanted.base] + ONE_SIZE.get(wanted, [])
        if wanted.base == 'b' and wanted.size > 1:
            found += VECTOR_TESTS
        if self.crosses_lanes:
            found += ACROSS_LANES.get(wanted, [])
        if not self.has_neighbours:
            return [rule for rule in found if not NEEDS_NEIGHBOURS.match(rule)]
        return found + DERIVATIVES * (wanted.base == 'f')

    def make(self, wanted: Type, depth: int) -> str:
        if depth <= 0 or self.chance.random() < 0.15:
            return self._leaf(wanted, min(depth, 1))
        if wanted.size < 4 and self.chance.random() < 0.12:
            whole = self.make(Type(wanted.base, 4), depth)
            return self._swizzle(whole, 4, wanted.size)

        def expand(match: re.Match[str]) -> str:
            base, size = match.groups()
            if base == 'T':
                return str(wanted)
            return self.make(Type(wanted.base if base == 't' else base,
                                  int(size or wanted.size)), depth - 1)

        rule = self.chance.choice(self._rules(wanted))
        if rule.startswith('texture'):
            rule = re.sub(r'\$f\d', r'coordinate(\g<0>)', rule)
        return re.sub(r'\$(\w)(\d?)', expand, rule)
