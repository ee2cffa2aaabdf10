/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The x86 target's state, and the builders that instruction selection uses.
 *
 * AVX2 has a wave in two registers and a predicate as two vectors of all-ones
 * words. AVX-512 has a wave in one register and a predicate in a k register.
 */

#pragma once

#include "vpu/exec/jit/jit_target.h"
#include "x86_encode.h"

/* The pinned registers. */
#define X86_FRAME       X86_RBX
#define X86_UNIFORMS    X86_RBP
#define X86_DESCRIPTORS X86_R12
#define X86_CONSTANTS   X86_R13
#define X86_WAVE        X86_R14
#define X86_PRIMITIVE   X86_R15

/* X86_FRAME points among the first spill slots, for short displacements. */
#define X86_FRAME_BIAS ((int32_t)JIT_FRAME_VECTOR(JIT_FIRST_SPILL_VECTOR + 2))
#define X86_IN_FRAME(member)                                                   \
   ((int32_t)offsetof(struct vp870_frame, member) - X86_FRAME_BIAS)

/* Staging for the lanes' offsets, followed by their data. */
#define X86_STAGING    X86_IN_FRAME(v[JIT_FIRST_STAGING_REG])
#define X86_WAVE_BYTES (VP870_LANES * 4)
#define X86_QUAD_BYTES 16

/* A bit for each load that may yet read dense rows in this run. */
#define X86_DENSE_HOPES X86_IN_FRAME(s[JIT_FIRST_SPILL_SCALAR - 1])

/* The constants start with a wave of zeros. */
#define X86_ZEROS 0

/* What sequences use for themselves. */
#define X86_SCATTER_TEMPS BITFIELD64_RANGE(X86_R8, 4)
#define X86_GATHER_VECTOR (X86_VECTOR0 + 15)
#define X86_GATHER_MASK   (X86_K0 + 7)

/* The `condition` of a masked node that clears the other lanes. */
#define X86_ZEROING 1

/* The floats that a word holds as normalised bytes. */
struct x86_channels {
   jit_ref packed;
   jit_ref of_byte[4];
};

struct x86_compiler {
   struct jit_compiler base;

   bool evex;
   bool hardware_gathers;
   enum x86_width width;
   unsigned part_lanes;

   jit_ref frame, uniforms, constants, descriptors, wave, primitive, image;

   struct util_dynarray pool;           /* the image's constants */
   struct util_dynarray constants_made; /* the homes of those that are vectors */

   uint32_t num_barriers;
   uint32_t num_calls;
   uint32_t num_dense_tries;
   struct x86_channels latest_pack[JIT_MAX_PARTS];
};

static inline struct x86_compiler *
x86_compiler(const struct jit_compiler *c)
{
   return (struct x86_compiler *)c;
}

static inline const struct jit_node *
x86_node(const struct x86_compiler *c, jit_ref ref)
{
   return jit_node(&c->base.ir, ref);
}

/* Tags the nodes made inside with their part. Do not leave it early. */
#define x86_foreach_part(c, name)                                              \
   for (unsigned name = 0;                                                     \
        ((c)->base.ir.part = name % (c)->base.num_parts) == name; name++)

struct x86_address {
   jit_ref base, index;
   int32_t offset;
   uint8_t scale;
};

static inline struct x86_address
x86_address(jit_ref base, int32_t offset)
{
   return (struct x86_address){.base = base, .offset = offset};
}

static inline struct x86_address
x86_advance(struct x86_address address, int32_t bytes)
{
   address.offset += bytes;
   return address;
}

/* x86_build.c: nodes. */

/* Adds a node, pure unless it has a kind. */
jit_ref x86_append_node(struct x86_compiler *c, struct jit_node *node);
jit_ref x86_add_at(struct x86_compiler *c, struct jit_node *node,
                   struct x86_address address);

/* Notes what is known of a value, and returns it. */
jit_ref x86_assume(struct x86_compiler *c, jit_ref ref, unsigned facts);

uint32_t x86_add_to_pool(struct x86_compiler *c, const void *data, size_t size);
jit_ref x86_home(struct x86_compiler *c, enum x86_op op, jit_ref base,
                 int32_t offset);
jit_ref x86_immediate(struct x86_compiler *c, uint32_t value);
jit_ref x86_literal(struct x86_compiler *c, uint32_t value);

/* The current part of a constant wave, or of one with four equal quads. */
jit_ref x86_constant(struct x86_compiler *c, const uint32_t *lanes);
jit_ref x86_quad_constant(struct x86_compiler *c, const uint32_t *quad);

/* Vector instructions of the full width. */
jit_ref x86_op_imm(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b,
                   uint32_t imm);
jit_ref x86_op3(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b,
                jit_ref third, uint32_t imm);

static inline jit_ref
x86_op(struct x86_compiler *c, enum x86_op op, jit_ref a, jit_ref b)
{
   return x86_op_imm(c, op, a, b, 0);
}

static inline jit_ref
x86_op_literal(struct x86_compiler *c, enum x86_op op, jit_ref a, uint32_t b)
{
   return x86_op(c, op, a, x86_literal(c, b));
}

/* An instruction of one operand, with any class of result and any width. */
jit_ref x86_convert(struct x86_compiler *c, enum x86_op op, enum jit_class cls,
                    enum x86_width width, jit_ref a);

jit_ref x86_scalar_op(struct x86_compiler *c, enum x86_op op, jit_ref a,
                      jit_ref b);
jit_ref x86_scalar_shift(struct x86_compiler *c, enum x86_op op, jit_ref a,
                         unsigned count);

/* A comparison of two 32-bit scalars. */
struct x86_test {
   enum x86_condition condition;
   jit_ref a, b;
};

jit_ref x86_scalar_select(struct x86_compiler *c, struct x86_test test,
                          jit_ref if_true, jit_ref if_false);
jit_ref x86_scalar_set(struct x86_compiler *c, struct x86_test test);
struct x86_test x86_test_not_zero(struct x86_compiler *c, jit_ref scalar);
struct jit_node x86_branch_test(struct x86_test test, bool holds);

jit_ref x86_pointer(struct x86_compiler *c, struct x86_address address);

/* `kind` is JIT_PURE for memory that does not change. */
jit_ref x86_load(struct x86_compiler *c, enum jit_kind kind, enum x86_op op,
                 enum x86_width width, struct x86_address address);
void x86_store(struct x86_compiler *c, enum x86_op op, enum x86_width width,
               struct x86_address address, jit_ref value);

/* The current part of a wave in memory. */
struct x86_address x86_part_address(const struct x86_compiler *c,
                                    struct x86_address wave);

/* x86_values.c: the forms of a value. */

struct jit_value x86_read(struct x86_compiler *c, struct vp870_operand operand);
void x86_write(struct x86_compiler *c, struct vp870_operand operand,
               struct jit_value value);

jit_ref x86_as_scalar(struct x86_compiler *c, struct jit_value number);

/* These give the current part. */
jit_ref x86_as_vector(struct x86_compiler *c, struct jit_value number);
jit_ref x86_read_vector(struct x86_compiler *c, struct vp870_operand operand);

/* A register whose quads come from separate addresses. */
jit_ref x86_load_quads(struct x86_compiler *c, enum jit_kind kind,
                       const struct x86_address *quads);

/* x86_predicates.c */

/* For a `p` operand and for a `b` operand. */
struct jit_value x86_read_predicate(struct x86_compiler *c,
                                    struct vp870_operand operand);
struct jit_value x86_read_condition(struct x86_compiler *c,
                                    struct vp870_operand operand);

static inline bool
x86_is_all_lanes(const struct x86_compiler *c, struct jit_value predicate)
{
   return jit_is_literal(&c->base.ir, predicate.scalar, VP870_ALL_LANES);
}

/* The current part, as it is held or with any inversion applied. */
jit_ref x86_raw_mask(struct x86_compiler *c, struct jit_value predicate);
jit_ref x86_mask(struct x86_compiler *c, struct jit_value predicate);

jit_ref x86_ballot(struct x86_compiler *c, struct jit_value predicate);
jit_ref x86_blend(struct x86_compiler *c, struct jit_value predicate,
                  jit_ref if_true, jit_ref if_false);
struct jit_value x86_mask_and(struct x86_compiler *c, struct jit_value a,
                              struct jit_value b);

/* Compares the current part, and adds it to a predicate. */
void x86_compare(struct x86_compiler *c, enum vp870_opcode op, jit_ref a,
                 jit_ref b, struct jit_value *result);

/* The test for a branch that is taken if any lane is set, or if none is. */
struct jit_node x86_test_masks(struct x86_compiler *c,
                               struct jit_value predicate, bool if_any);

/* Writes a `b` destination. */
void x86_write_condition(struct x86_compiler *c, struct vp870_operand dest,
                         struct jit_value predicate);

/* x86_select_memory.c: code that runs only if a test holds. */

struct x86_guard {
   uint32_t label, outer_scope;
};

struct x86_guard x86_begin_guard(struct x86_compiler *c, struct x86_test test);
void x86_end_guard(struct x86_compiler *c, struct x86_guard guard);

/* Stores some lanes of the current part, and may rewrite the others. */
void x86_store_lanes(struct x86_compiler *c, struct x86_address address,
                     struct jit_value lanes, jit_ref value);

/* Stores the first words of one of a register's quads. */
void x86_store_quad(struct x86_compiler *c, struct x86_address address,
                    jit_ref row, unsigned quad, unsigned words);

/* x86_gather.c: reads `words` words at each of the current part's offsets. */
void x86_gather(struct x86_compiler *c, jit_ref base, jit_ref offsets,
                unsigned words, jit_ref *results);

jit_ref x86_lane_word(struct x86_compiler *c, jit_ref vector, unsigned lane);

/* Transposes each quad of four registers. */
void x86_transpose(struct x86_compiler *c, jit_ref rows[4]);

/* Moves to the low half the lanes that unpacking low (0) or high (1) takes. */
jit_ref x86_take_lane_pairs(struct x86_compiler *c, jit_ref vector,
                            unsigned which);

/* x86_dense_rows.c */

struct x86_buffer {
   jit_ref base, size;
};

struct x86_dense_rows {
   uint32_t done, edge, outer_scope;
   unsigned words;
   jit_ref results[VP870_MAX_DESTS * JIT_MAX_PARTS];
};

/* If this returns true, the code up to x86_end_dense_rows() runs only when the
 * short cut fails, and that function merges the results of the two.
 */
bool x86_begin_dense_rows(struct x86_compiler *c, struct x86_buffer buffer,
                          struct jit_value offsets, unsigned bytes,
                          struct x86_dense_rows *path);
void x86_end_dense_rows(struct x86_compiler *c,
                        const struct x86_dense_rows *path,
                        struct jit_value *results);

/* x86_pack_bytes.c */

/* Any OR, with a short cut for those that pack bytes. */
jit_ref x86_or_bytes(struct x86_compiler *c, jit_ref a, jit_ref b);

/* What a value is the `fsat` of, or 0. */
jit_ref x86_unsaturated(const struct x86_compiler *c, jit_ref ref);

/* Instruction selection, by the groups of the opcode table. */
void x86_select_alu(struct x86_compiler *c, const struct vp870_instr *instr);
void x86_select_double(struct x86_compiler *c, const struct vp870_instr *instr);
void x86_select_predicate(struct x86_compiler *c,
                          const struct vp870_instr *instr);
void x86_select_memory(struct x86_compiler *c, const struct vp870_instr *instr);
void x86_select_pixel(struct x86_compiler *c, const struct vp870_instr *instr);
void x86_select_call(struct x86_compiler *c, const struct vp870_instr *instr);
void x86_select_interpreted(struct x86_compiler *c,
                            const struct vp870_instr *instr);

/* Returns false if the instruction is better done in a vector register. */
bool x86_select_scalar(struct x86_compiler *c, const struct vp870_instr *instr);
bool x86_has_scalar_form(enum vp870_opcode op);
