# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""What each lane-wise opcode gives, in exact arithmetic on Python's numbers.

Nothing here uses the host's floating point or the interpreter's code.
"""

import math
import operator
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

WORD = 0xFFFFFFFF

# An infinity is the only value that is held as a Python float.
Real = Fraction | float


def signed(value: int, bits: int = 32) -> int:
    return (value + (1 << bits - 1)) % (1 << bits) - (1 << bits - 1)


def power(exponent: int) -> Fraction:
    return Fraction(2) ** exponent


@dataclass(frozen=True)
class Format:
    exponent_bits: int
    mantissa_bits: int
    has_denormals: bool = False

    @property
    def sign(self) -> int:
        return 1 << self.exponent_bits + self.mantissa_bits

    @property
    def smallest(self) -> int:
        return 1 << self.mantissa_bits

    @property
    def infinity(self) -> int:
        return self.sign - self.smallest

    @property
    def bias(self) -> int:
        return (1 << self.exponent_bits - 1) - 1

    def is_nan(self, bits: int) -> bool:
        return bits % self.sign > self.infinity

    def flush(self, bits: int) -> int:
        return bits if bits & self.infinity else bits & self.sign

    def nan(self, *sources: int) -> int:
        default = self.sign | self.infinity
        return next(filter(self.is_nan, sources), default) | self.smallest >> 1

    def value(self, bits: int) -> Real:
        exponent, mantissa = divmod(bits % self.sign, self.smallest)
        size: Real = math.inf
        if exponent == 0:
            size = (mantissa * self.has_denormals
                    * power(1 - self.bias - self.mantissa_bits))
        elif bits & self.infinity != self.infinity:
            size = ((self.smallest + mantissa)
                    * power(exponent - self.bias - self.mantissa_bits))
        return -size if bits & self.sign else size

    def round(self, value: Real, zero: int = 0) -> int:
        """The nearest bits; `zero` has the sign for an exact zero."""
        if value == 0:
            return zero & self.sign
        sign = self.sign if value < 0 else 0
        if isinstance(value, float):
            return sign | self.infinity
        size = abs(value)
        exponent = size.numerator.bit_length() - size.denominator.bit_length()
        exponent -= size < power(exponent)
        if self.has_denormals:
            exponent = max(exponent, 1 - self.bias)
        bits = ((exponent + self.bias - 1) * self.smallest
                + round(size / power(exponent - self.mantissa_bits)))
        if bits < self.smallest and not self.has_denormals:
            return sign
        return sign | min(bits, self.infinity)

    def fma(self, a: int, b: int, c: int, flip_a: bool = False,
            flip_c: bool = False) -> int:
        nan = self.nan(a, b, c)
        if any(map(self.is_nan, (a, b, c))):
            return nan
        a ^= self.sign * flip_a
        c ^= self.sign * flip_c
        x, y, z = self.value(a), self.value(b), self.value(c)
        if isinstance(x, float) or isinstance(y, float):
            product = (a ^ b) & self.sign | self.infinity
            return nan if 0 in (x, y) or c == product ^ self.sign else product
        if isinstance(z, float):
            return c
        return self.round(x * y + z, (a ^ b) & c)

    def add(self, a: int, b: int, subtract: bool = False) -> int:
        return self.fma(a, self.round(Fraction(1)), b, flip_c=subtract)

    def mul(self, a: int, b: int) -> int:
        return self.fma(a, b, self.sign)

    def div(self, a: int, b: int) -> int:
        x, y = self.value(a), self.value(b)
        if (self.is_nan(a) or self.is_nan(b) or x == y == 0
                or abs(x) == abs(y) == math.inf):
            return self.nan(a, b)
        if y == 0 or isinstance(x, float):
            return (a ^ b) & self.sign | self.infinity
        return self.round(Fraction(0) if isinstance(y, float) else x / y,
                          a ^ b)

    def sqrt(self, a: int) -> int:
        x = self.value(a)
        if self.is_nan(a) or x < 0:
            return self.nan(a)
        if x == 0 or isinstance(x, float):
            return self.flush(a)
        # No root lies this near a tie, so the truncation cannot matter.
        scale = 2 * self.bias
        return self.round(math.isqrt(int(x * power(2 * scale))) / power(scale))

    def to_integral(self, how: Callable[[Fraction], int], a: int) -> int:
        x = self.value(a)
        if self.is_nan(a):
            return self.nan(a)
        return a if isinstance(x, float) else self.round(Fraction(how(x)), a)

    def holds(self, test: Callable[[Real, Real], bool], a: int,
              b: int) -> bool:
        return (not self.is_nan(a) and not self.is_nan(b)
                and test(self.value(a), self.value(b)))

    def to_int(self, how: Callable[[Fraction], int], a: int) -> int:
        x = self.value(a)
        if isinstance(x, float) or abs(how(x)) >= 1 << 31:
            return 1 << 31
        return how(x)

    def convert(self, a: int, to: "Format") -> int:
        sign = to.sign if a & self.sign else 0
        if self.is_nan(a):
            payload = a % self.smallest * to.smallest // self.smallest
            return sign | to.infinity | to.smallest >> 1 | payload
        return to.round(self.value(a), sign)


F16 = Format(5, 10, has_denormals=True)
F32 = Format(8, 23)
F64 = Format(11, 52)

Function = Callable[..., int]


def float_functions(prefix: str, f: Format) -> dict[str, Function]:
    functions: dict[str, Function] = {
        "add": f.add, "mul": f.mul, "div": f.div, "sqrt": f.sqrt, "fma": f.fma,
        "min": lambda a, b: f.flush(a if f.holds(operator.lt, a, b) else b),
        "max": lambda a, b: f.flush(a if f.holds(operator.gt, a, b) else b),
        "floor": lambda a: f.to_integral(math.floor, a),
        "ceil": lambda a: f.to_integral(math.ceil, a),
        "trunc": lambda a: f.to_integral(math.trunc, a),
        "rnd": lambda a: f.to_integral(round, a),
        "lt": lambda a, b: f.holds(operator.lt, a, b),
        "le": lambda a, b: f.holds(operator.le, a, b),
        "eq": lambda a, b: f.holds(operator.eq, a, b),
        "ne": lambda a, b: not f.holds(operator.eq, a, b),
        "2i": lambda a: f.to_int(math.trunc, a),
    }
    return {prefix + name: function for name, function in functions.items()}


def elements(word: int, bits: int) -> list[int]:
    return [(word >> shift) % (1 << bits) for shift in range(0, 32, bits)]


def packed(bits: int, function: Function) -> Function:
    def apply(*words: int) -> int:
        columns = zip(*(elements(word, bits) for word in words))
        return sum(function(*column) % (1 << bits) << bits * k
                   for k, column in enumerate(columns))
    return apply


def dot_of_bytes(a: int, b: int) -> int:
    total = sum(x * signed(y, 8) for x, y in zip(elements(a, 8),
                                                 elements(b, 8)))
    return max(-32768, min(total, 32767))


# A result may be wider than its destination, or negative: it wraps.
FUNCTIONS: dict[str, Function] = {
    **float_functions("f", F32),
    **float_functions("d", F64),
    "mov": lambda a: a,
    "fsub": lambda a, b: F32.add(a, b, subtract=True),
    "ffms": lambda a, b, c: F32.fma(a, b, c, flip_c=True),
    "ffnma": lambda a, b, c: F32.fma(a, b, c, flip_a=True),
    "fsat": lambda a: FUNCTIONS["fmin"](FUNCTIONS["fmax"](a, 0), 0x3F800000),
    "fneg": lambda a: a ^ F32.sign,
    "fabs": lambda a: a % F32.sign,
    "f2i_rte": lambda a: F32.to_int(round, a),
    "i2f": lambda a: F32.round(Fraction(signed(a))),
    "f2h": lambda a: F32.convert(a, F16),
    "h2f": lambda a: F16.convert(a & 0xFFFF, F32),
    "f2d": lambda a: F32.convert(a, F64),
    "d2f": lambda a: F64.convert(a, F32),
    "i2d": lambda a: F64.round(Fraction(signed(a))),
    "u2d": lambda a: F64.round(Fraction(a)),
    "d2u": lambda a: 0 if F64.is_nan(a) else int(max(0, min(F64.value(a),
                                                            WORD))),
    "iadd": operator.add,
    "isub": operator.sub,
    "imul": operator.mul,
    "imulh": lambda a, b: signed(a) * signed(b) >> 32,
    "umulh": lambda a, b: a * b >> 32,
    "iabs": lambda a: abs(signed(a)),
    "imin": lambda a, b: min(a, b, key=signed),
    "imax": lambda a, b: max(a, b, key=signed),
    "umin": min,
    "umax": max,
    "iand": operator.and_,
    "iandn": lambda a, b: a & ~b,
    "ior": operator.or_,
    "ixor": operator.xor,
    "ishl": lambda a, b: a << b % 32,
    "ishr": lambda a, b: signed(a) >> b % 32,
    "ushr": lambda a, b: a >> b % 32,
    "popcnt": int.bit_count,
    "clz": lambda a: 32 - a.bit_length(),
    "bitrev": lambda a: int(f"{a:032b}"[::-1], 2),
    "ilt": lambda a, b: signed(a) < signed(b),
    "ile": lambda a, b: signed(a) <= signed(b),
    "ult": operator.lt,
    "ule": operator.le,
    "ieq": operator.eq,
    "ine": operator.ne,
    "add16": packed(16, operator.add),
    "sub16": packed(16, operator.sub),
    "uaddsat16": packed(16, lambda a, b: min(a + b, 65535)),
    "usubsat16": packed(16, lambda a, b: max(a - b, 0)),
    "mul16": packed(16, operator.mul),
    "umulh16": packed(16, lambda a, b: a * b >> 16),
    "mulrs16": packed(16, lambda a, b: (signed(a, 16) * signed(b, 16)
                                        + 0x4000) >> 15),
    "umin16": packed(16, min),
    "imin16": packed(16, lambda a, b: min(signed(a, 16), signed(b, 16))),
    "imax16": packed(16, lambda a, b: max(signed(a, 16), signed(b, 16))),
    "shl16": lambda a, b: packed(16, lambda x: x << b % 16)(a),
    "ishr16": lambda a, b: packed(16, lambda x: signed(x, 16) >> b % 16)(a),
    "ushr16": lambda a, b: packed(16, lambda x: x >> b % 16)(a),
    "dot16": lambda a, b: sum(signed(x, 16) * signed(y, 16) for x, y in
                              zip(elements(a, 16), elements(b, 16))),
    "uaddsat8": packed(8, lambda a, b: min(a + b, 255)),
    "usubsat8": packed(8, lambda a, b: max(a - b, 0)),
    "umin8": packed(8, min),
    "umax8": packed(8, max),
    "uavg8": packed(8, lambda a, b: (a + b + 1) // 2),
    "dot8": packed(16, dot_of_bytes),
    "bperm": lambda a, b: packed(
        8, lambda y: 0 if y >= 128 else elements(a, 8)[y % 4])(b),
    "bsel": packed(8, lambda a, b, c: b if c >= 128 else a),
}
