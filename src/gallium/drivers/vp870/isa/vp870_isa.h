/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The VP870 instruction set: registers, instructions and binaries.
 *
 * A wave is 16 lanes, in four quads. An instruction writes every lane of its
 * destinations, after it has read all of its sources. Divergent flow is
 * expressed with predicates: `sel` merges values, stores take a lane mask, and
 * the structured control instructions skip what no lane needs.
 *
 * Floats round to nearest even. Arithmetic, comparisons and conversions read
 * denormals as zero, and flush results that are denormal after rounding. When
 * arithmetic gives NaN, it is the first NaN source made quiet, or else the
 * negative quiet NaN with no payload. "After rounding" means to the full number
 * of significant bits, as if the exponent had no lower limit.
 *
 * A lane's memory access that does not lie wholly inside its descriptor reads
 * zeros and writes nothing. `loadb`, `storeb` and `storestr` are in or out as a
 * whole wave. Offsets wrap at 32 bits. Descriptors and tile planes that do not
 * exist are empty.
 *
 * Every register but the stage's launch registers starts as zero. Running off
 * the last instruction ends the wave.
 */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#include "isa/vp870_opcodes.h"
#include "util/macros.h"
#include "util/u_dynarray.h"

#define VP870_LANES     16
#define VP870_ALL_LANES 0xffffu

#define VP870_NUM_VECTOR_REGS    512
#define VP870_NUM_SCALAR_REGS    512
#define VP870_NUM_PREDICATE_REGS 128

#define VP870_MAX_DESTS 4
#define VP870_MAX_SRCS  8

#define VP870_MAX_READ_ONLY_WORDS (1u << 24) /* of the u, c and q files */
#define VP870_MAX_SCRATCH_BYTES   (1u << 28)
#define VP870_MAX_NESTING         1024

/* `call` copies these into the subroutine's own register file, and the vector
 * registers back when it ends. A subroutine makes no calls and has no barrier,
 * pixel instruction, q operand or scratch memory.
 */
#define VP870_CALL_VECTOR_BASE  144
#define VP870_CALL_VECTOR_COUNT 16
#define VP870_CALL_SCALAR_BASE  12
#define VP870_CALL_SCALAR_COUNT 4
#define VP870_CALL_PREDICATE    15

enum vp870_file {
   VP870_FILE_VECTOR,    /* v: a word for each lane */
   VP870_FILE_SCALAR,    /* s: a word for the wave */
   VP870_FILE_PREDICATE, /* p: a bit for each lane */
   VP870_FILE_UNIFORM,   /* u: read-only words of the driver and the preamble */
   VP870_FILE_CONSTANT,  /* c: read-only words of the application */
   VP870_FILE_PRIMITIVE, /* q: read-only words of each quad's primitive */
   VP870_FILE_LITERAL,
};

enum vp870_atomic {
   VP870_ATOMIC_ADD,
   VP870_ATOMIC_IMIN,
   VP870_ATOMIC_UMIN,
   VP870_ATOMIC_IMAX,
   VP870_ATOMIC_UMAX,
   VP870_ATOMIC_AND,
   VP870_ATOMIC_OR,
   VP870_ATOMIC_XOR,
   VP870_ATOMIC_XCHG,
   VP870_ATOMIC_CMPXCHG,
   VP870_ATOMIC_FADD,
   VP870_ATOMIC_FMIN, /* both prefer a signalling NaN, then a number */
   VP870_ATOMIC_FMAX,
   VP870_ATOMIC_FCMPXCHG,
   VP870_NUM_ATOMICS
};

/* A stage fixes which registers a launch fills: see hw/vp870_abi.h. */
enum vp870_stage {
   VP870_STAGE_VERTEX,
   VP870_STAGE_TESS_CTRL,
   VP870_STAGE_TESS_EVAL,
   VP870_STAGE_GEOMETRY,
   VP870_STAGE_FRAGMENT,
   VP870_STAGE_COMPUTE,
   VP870_STAGE_PREAMBLE,
   VP870_STAGE_SUBROUTINE,
   VP870_NUM_STAGES
};

struct vp870_operand {
   enum vp870_file file;
   uint32_t value; /* the index in the file, or the literal's bits */
};

struct vp870_instr {
   enum vp870_opcode op;
   uint8_t num_dests;
   uint8_t num_srcs;
   struct vp870_operand dest[VP870_MAX_DESTS];
   struct vp870_operand src[VP870_MAX_SRCS];
};

/* See vp870_opcodes.py for the fields. */
struct vp870_opcode_info {
   const char *name;
   const char *dests;
   const char *srcs;
   bool pure;
   bool side_effects;
   bool fragment_only;
};

extern const struct vp870_opcode_info vp870_opcode_infos[VP870_NUM_OPCODES];

/* The signature's letter for an operand, which may be a repeated one. */
char vp870_signature_letter(const char *signature, unsigned index);

extern const char *const vp870_stage_names[VP870_NUM_STAGES];
extern const char *const vp870_atomic_names[VP870_NUM_ATOMICS];

/* Indexed by vp870_file, literals aside. */
#define VP870_FILE_LETTERS "vspucq"

#define VP870_BINARY_MAGIC   0x30373856u /* "V870" */
#define VP870_BINARY_VERSION 1

/* A whole program. Code holds no addresses, so joining parts is concatenation.
 */
struct vp870_binary {
   uint32_t magic;
   uint16_t version;
   uint16_t stage;
   uint32_t scratch_bytes; /* for each wave */
   uint32_t num_words;
   uint32_t code[];
};

static inline size_t
vp870_binary_size(const struct vp870_binary *binary)
{
   return sizeof(*binary) + (size_t)binary->num_words * sizeof(uint32_t);
}

/* Appends an instruction to an array of uint32_t, if there is the memory. */
bool vp870_encode(struct util_dynarray *code, const struct vp870_instr *instr);

/* Returns the number of words read, or 0 if they hold no instruction. */
unsigned vp870_decode(const uint32_t *code, size_t num_words,
                      struct vp870_instr *instr);

/* Wraps code in a header. The caller frees the result, which may be NULL. */
struct vp870_binary *vp870_binary_create(enum vp870_stage stage,
                                         uint32_t scratch_bytes,
                                         const uint32_t *code,
                                         size_t num_words);

struct vp870_diagnostic {
   char text[200];
};

/* Checks `size` untrusted bytes: the header, operands and nesting. */
bool vp870_validate(const struct vp870_binary *binary, size_t size,
                    struct vp870_diagnostic *error);

/* The same checks an instruction at a time, for those who make code. */
struct vp870_validator {
   enum vp870_stage stage;
   unsigned depth;
   unsigned open_loops;
   uint8_t open[VP870_MAX_NESTING]; /* the opcode that began each block */
};

bool vp870_validate_instr(struct vp870_validator *validator,
                          const struct vp870_instr *instr,
                          struct vp870_diagnostic *error);

/* Fills in the text, if there is a diagnostic, and returns false. */
bool vp870_diagnose(struct vp870_diagnostic *error, const char *format, ...)
   PRINTFLIKE(2, 3);

/* An operand or an instruction is printed without a line end. */
void vp870_print_operand(FILE *out, struct vp870_operand operand);
void vp870_print_instr(FILE *out, const struct vp870_instr *instr);
void vp870_disassemble(FILE *out, const struct vp870_binary *binary);

/* Turns text, as vp870_disassemble() prints it, into a valid binary that the
 * caller frees. Returns NULL, with the line's number and fault, on bad text.
 */
struct vp870_binary *vp870_assemble(const char *text, size_t length,
                                    struct vp870_diagnostic *error);
