# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The opcode table: the one description of the VP870 instruction set.

An opcode's number is its position here and is stored in binaries, so new
opcodes go at the end.

A signature has one letter for each operand:

  n  a number: v or s as a destination; v, s, u, c, q or a literal as a source
  v  a vector register
  s  a scalar: s as a destination; s, u, c or a literal as a source
  p  a predicate: p, or as a source also a literal with one bit for each lane
  b  a condition: as p, or as s with all ones for true and zero for false
     (as a source any value but zero is true, and a literal is such a value)
  i  a literal
  *  the letter before it occurs one to four times

An instruction with a scalar destination has no v, q or p source where its
signature says n or b. All destinations of an instruction are in one file, and
are written in order. The texts call the sources a, b, c, ... in order.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Opcode:
    name: str
    dests: str
    srcs: str
    text: str
    group: str
    # True if the results depend on the sources alone and nothing else changes.
    pure: bool
    # True if it must run even when nothing reads its results.
    side_effects: bool


OPCODES: list[Opcode] = []


class Group:
    """Appends opcodes under one heading of the reference manual."""

    def __init__(self, title: str, pure: bool = True) -> None:
        self.title = title
        self.pure = pure

    def __call__(self, name: str, dests: str, srcs: str, text: str,
                 side_effects: bool = False) -> None:
        side_effects = side_effects or not dests
        OPCODES.append(Opcode(name, dests, srcs, text, self.title,
                              self.pure and not side_effects, side_effects))


op = Group("Moves")
op("mov", "n", "n", "a")
op("sel", "n", "bnn", "b where a holds, else c")

op = Group("32-bit float")
op("fadd", "n", "nn", "a + b")
op("fsub", "n", "nn", "a - b")
op("fmul", "n", "nn", "a * b")
op("fdiv", "n", "nn", "a / b")
op("fsqrt", "n", "n", "the square root of a")
op("ffma", "n", "nnn", "a * b + c, rounded once")
op("ffms", "n", "nnn", "a * b - c, rounded once")
op("ffnma", "n", "nnn", "c - a * b, rounded once")
op("fmin", "n", "nn", "a if a < b, else b")
op("fmax", "n", "nn", "a if a > b, else b")
op("fsat", "n", "n", "fmin(fmax(a, 0), 1), so NaN gives 0")
op("fneg", "n", "n", "a with its sign bit flipped")
op("fabs", "n", "n", "a with its sign bit cleared")
op("ffloor", "n", "n", "a rounded down")
op("fceil", "n", "n", "a rounded up")
op("ftrunc", "n", "n", "a rounded towards zero")
op("frnd", "n", "n", "a rounded to the nearest integer, ties to even")
op("flt", "b", "nn", "a < b; false for NaN")
op("fle", "b", "nn", "a <= b; false for NaN")
op("feq", "b", "nn", "a == b; false for NaN")
op("fne", "b", "nn", "a != b; true for NaN")

op = Group("Conversions")
op("f2i", "n", "n", "a truncated; 0x80000000 for NaN or out of range")
op("f2i_rte", "n", "n", "as f2i, but rounded to nearest even")
op("i2f", "n", "n", "the signed integer a as a float")
op("f2h", "n", "n", "a as a zero-extended half float, with half denormals")
op("h2f", "n", "n", "the half float in a's low 16 bits, with half denormals")

op = Group("32-bit integer")
op("iadd", "n", "nn", "a + b, wrapping")
op("isub", "n", "nn", "a - b, wrapping")
op("imul", "n", "nn", "the low half of a * b")
op("imulh", "n", "nn", "the high half of the signed a * b")
op("umulh", "n", "nn", "the high half of the unsigned a * b")
op("iabs", "n", "n", "the magnitude of a, wrapping")
op("imin", "n", "nn", "the signed minimum")
op("imax", "n", "nn", "the signed maximum")
op("umin", "n", "nn", "the unsigned minimum")
op("umax", "n", "nn", "the unsigned maximum")
op("iand", "n", "nn", "a AND b")
op("iandn", "n", "nn", "a AND NOT b")
op("ior", "n", "nn", "a OR b")
op("ixor", "n", "nn", "a XOR b")
op("ishl", "n", "nn", "a shifted left by b modulo 32")
op("ishr", "n", "nn", "a shifted right by b modulo 32, extending the sign")
op("ushr", "n", "nn", "a shifted right by b modulo 32")
op("popcnt", "n", "n", "the number of bits set in a")
op("clz", "n", "n", "the number of leading zeros in a; 32 for zero")
op("bitrev", "n", "n", "a with its bits in reverse order")
op("ilt", "b", "nn", "a < b, signed")
op("ile", "b", "nn", "a <= b, signed")
op("ult", "b", "nn", "a < b, unsigned")
op("ule", "b", "nn", "a <= b, unsigned")
op("ieq", "b", "nn", "a == b")
op("ine", "b", "nn", "a != b")

op = Group("Packed 16-bit, on each half of a lane")
op("add16", "n", "nn", "a + b, wrapping")
op("sub16", "n", "nn", "a - b, wrapping")
op("uaddsat16", "n", "nn", "a + b, at most 65535")
op("usubsat16", "n", "nn", "a - b, at least 0")
op("mul16", "n", "nn", "the low half of a * b")
op("umulh16", "n", "nn", "the high half of the unsigned a * b")
op("mulrs16", "n", "nn", "(a * b + 0x4000) >> 15, signed, wrapping")
op("umin16", "n", "nn", "the unsigned minimum")
op("imin16", "n", "nn", "the signed minimum")
op("imax16", "n", "nn", "the signed maximum")
op("shl16", "n", "ni", "a shifted left by b modulo 16")
op("ishr16", "n", "ni", "a shifted right by b modulo 16, extending the sign")
op("ushr16", "n", "ni", "a shifted right by b modulo 16")
op("dot16", "n", "nn", "the 32-bit sum of the two signed products, wrapping")

op = Group("Packed 8-bit, on each byte of a lane")
op("uaddsat8", "n", "nn", "a + b, at most 255")
op("usubsat8", "n", "nn", "a - b, at least 0")
op("umin8", "n", "nn", "the unsigned minimum")
op("umax8", "n", "nn", "the unsigned maximum")
op("uavg8", "n", "nn", "(a + b + 1) >> 1")
op("dot8", "n", "nn", "in each half, the sum of the two products of a's "
   "unsigned and b's signed bytes, saturated to signed 16 bits")
op("bperm", "n", "ni", "the byte of a that the low two bits of b's byte "
   "number, or zero if its top bit is set")
op("bsel", "n", "nni", "b's byte where c's byte has its top bit set, else a's")

op = Group("64-bit float, each value as two operands, low word first")
op("dadd", "nn", "nnnn", "the sum")
op("dmul", "nn", "nnnn", "the product")
op("ddiv", "nn", "nnnn", "the quotient")
op("dsqrt", "nn", "nn", "the square root")
op("dfma", "nn", "nnnnnn", "as ffma")
op("dmin", "nn", "nnnn", "as fmin")
op("dmax", "nn", "nnnn", "as fmax")
op("dfloor", "nn", "nn", "as ffloor")
op("dceil", "nn", "nn", "as fceil")
op("dtrunc", "nn", "nn", "as ftrunc")
op("drnd", "nn", "nn", "as frnd")
op("dlt", "b", "nnnn", "as flt")
op("dle", "b", "nnnn", "as fle")
op("deq", "b", "nnnn", "as feq")
op("dne", "b", "nnnn", "as fne")
op("f2d", "nn", "n", "the float a as a double")
op("i2d", "nn", "n", "the signed integer a as a double")
op("u2d", "nn", "n", "the unsigned integer a as a double")
op("d2f", "n", "nn", "the double as a float")
op("d2i", "n", "nn", "as f2i")
op("d2u", "n", "nn", "the double truncated and saturated; 0 for NaN")

op = Group("Predicates")
op("pmov", "p", "p", "a")
op("pand", "p", "pp", "a AND b")
op("pandn", "p", "pp", "a AND NOT b")
op("por", "p", "pp", "a OR b")
op("pxor", "p", "pp", "a XOR b")
op("ballot", "s", "p", "a as a mask with lane 0 in bit 0")
op("unballot", "p", "s", "the predicate whose mask is a's low 16 bits")

op = Group("Across lanes")
op("laneid", "v", "", "the lane's number, 0 to 15")
op("quadperm", "v", "ni", "lane k of each quad takes a from that quad's lane "
   "(b >> 2k) modulo 4")
op("shuffle", "v", "nn", "a from lane b modulo 16")
op("readlane", "s", "vs", "a from lane b modulo 16")

op = Group("Memory: a numbers a descriptor, and b + c is a byte offset",
           pure=False)
op("load", "n*", "sni", "consecutive words, at any alignment")
op("load8", "n", "sni", "a byte, zero-extended")
op("load16", "n", "sni", "two bytes, zero-extended")
op("store", "", "snipn*", "stores consecutive words in the lanes of d, "
   "lowest lane first")
op("store8", "", "snipn", "as store, for e's low byte")
op("store16", "", "snipn", "as store, for e's low two bytes")
op("loadb", "v", "ssi", "block load: 16 consecutive words, one to a lane")
op("storeb", "", "ssipn", "block store of e, in the lanes of d")
op("storestr", "", "ssisn*", "strided store: lane k stores consecutive words "
   "k * d bytes further on, lowest lane first")
op("atomic", "v", "snipinn", "applies the vp870_atomic e with operand f (and "
   "comparand g) in the lanes of d, lowest first, at the offset rounded down "
   "to a word; gives the old values, and zero in other lanes",
   side_effects=True)
op("bufsize", "s", "s", "the size of descriptor a in bytes")
op("fence", "", "", "orders earlier accesses before later ones for all waves")

PIXEL_GROUP = "Pixels, in fragment programs only"
op = Group(PIXEL_GROUP, pure=False)
op("pixelx", "v", "", "the pixel's column, as a float")
op("pixely", "v", "", "the pixel's row, as a float")
op("coverage", "p", "s", "the pixels whose sample a modulo 8 is covered")
op("ldtile", "v", "s", "the pixel's word in tile plane a")
op("sttile", "", "spn", "stores c in tile plane a, in the lanes of b")
op("count", "", "p", "adds the number of lanes in a to the sample counter")

op = Group("Control: the whole wave goes one way", pure=False)
op("if", "", "b", "runs the block if a holds in any lane")
op("ifn", "", "b", "runs the block if a holds in no lane")
op("else", "", "", "starts the other block of an if or ifn")
op("endif", "", "", "closes an if, ifn or else")
op("loop", "", "", "opens a loop")
op("break", "", "b", "leaves the innermost loop if a holds in any lane")
op("breakn", "", "b", "leaves the innermost loop if a holds in no lane")
op("cont", "", "b", "restarts the innermost loop if a holds in any lane")
op("endloop", "", "", "restarts the loop that it closes")
op("end", "", "b", "ends the wave if a holds in any lane")
op("endn", "", "b", "ends the wave if a holds in no lane")
op("barrier", "", "", "waits until each wave of the group is here or has ended")
op("call", "", "s", "runs subroutine a on the call registers; does nothing "
   "if there is no such subroutine")
op("clock", "ss", "", "a 64-bit time in nanoseconds, low word first",
   side_effects=True)
