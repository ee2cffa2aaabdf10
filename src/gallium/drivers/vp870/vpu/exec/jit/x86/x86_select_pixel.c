/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Selects the pixel instructions. A block's pixels are consecutive in a plane;
 * a packed wave has each quad in its own 16 bytes.
 */

#include "x86_target.h"

#include "util/u_math.h"

#define IN_WAVE(member) ((int32_t)offsetof(struct vp870_fragment_wave, member))

static bool
is_packed(const struct x86_compiler *c)
{
   return c->base.shape == VP870_WAVE_PACKED;
}

static jit_ref
position(struct x86_compiler *c, unsigned axis)
{
   const int32_t offset = axis ? IN_WAVE(y) : IN_WAVE(x);
   uint32_t steps[VP870_LANES], quads[VP870_LANES];
   jit_ref first;

   for (unsigned i = 0; i < VP870_LANES; i++) {
      steps[i] =
         fui((i >> axis & 1) + (is_packed(c) ? 0 : (i / 4 >> axis & 1) * 2));
      quads[i] = i / 4;
   }

   if (is_packed(c)) {
      first = x86_load(c, JIT_PURE, X86_VMOVUPS, X86_XMM,
                       x86_address(c->wave, offset));
      first = x86_op(c, X86_VPERMD, x86_constant(c, quads), first);
   } else {
      first = x86_home(c, X86_HOME_SPLAT, c->wave, offset);
   }

   const jit_ref step = x86_assume(c, x86_constant(c, steps), JIT_IS_NUMBER);
   return x86_assume(c, x86_op(c, X86_VADDPS, first, step), JIT_IS_NUMBER);
}

static jit_ref
coverage(struct x86_compiler *c, struct jit_value sample)
{
   const jit_ref number = x86_as_scalar(c, sample);
   struct x86_address address = x86_address(c->wave, IN_WAVE(coverage));

   if (jit_has_fact(&c->base.ir, number, JIT_IS_LITERAL)) {
      address.offset += x86_node(c, number)->imm % VP870_MAX_SAMPLES * 2;
   } else {
      address.scale = 1;
      address.index = x86_scalar_op(c, X86_AND, number,
                                    x86_immediate(c, VP870_MAX_SAMPLES - 1));
   }
   return x86_load(c, JIT_PURE, X86_MOVZX_16, X86_DWORD, address);
}

struct plane {
   struct x86_address start;
   bool may_be_missing;
   struct x86_test exists;
};

static struct plane
find_plane(struct x86_compiler *c, struct vp870_operand operand)
{
   const jit_ref number = x86_as_scalar(c, x86_read(c, operand));
   const jit_ref tile =
      x86_home(c, X86_HOME_POINTER, c->frame, X86_IN_FRAME(tile));
   const uint32_t n = x86_node(c, number)->imm;

   /* The caller has checked the numbers that the program's info covers. */
   if (jit_has_fact(&c->base.ir, number, JIT_IS_LITERAL) &&
       n < MIN2(c->base.program->info.num_planes, UINT16_MAX))
      return (struct plane){x86_address(tile, n * VP870_TILE_PLANE_BYTES)};

   const struct x86_test exists = {
      X86_BELOW, number,
      x86_home(c, X86_HOME_WORD, c->frame, X86_IN_FRAME(num_planes))};
   const jit_ref offset = x86_scalar_op(
      c, X86_IMUL, number, x86_immediate(c, VP870_TILE_PLANE_BYTES));
   const jit_ref start = x86_pointer(c, (struct x86_address){tile, offset});

   /* In place of a missing plane, the frame is large enough to read. */
   static_assert(
      sizeof(struct vp870_frame) - X86_FRAME_BIAS >= VP870_TILE_PLANE_BYTES,
      "a plane fits in the frame");
   return (struct plane){
      x86_address(x86_scalar_select(c, exists, start, c->frame), 0), true,
      exists};
}

/* The addresses of the current part's quads, or of the part itself. */
static void
find_pixels(struct x86_compiler *c, struct x86_address plane,
            struct x86_address *quads)
{
   const unsigned num_quads = is_packed(c) ? c->part_lanes / 4 : 1;

   for (unsigned q = 0; q < num_quads; q++) {
      const unsigned quad = is_packed(c) ? c->base.ir.part * num_quads + q : 0;

      quads[q] = is_packed(c) ? plane : x86_part_address(c, plane);
      quads[q].index =
         x86_home(c, X86_HOME_WORD, c->wave, IN_WAVE(tile_offset[quad]));
   }
}

static struct jit_value
load_tile(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const struct plane plane = find_plane(c, instr->src[0]);
   struct jit_value result = {0}, exists = {0};

   if (plane.may_be_missing)
      exists.scalar = x86_scalar_set(c, plane.exists);

   x86_foreach_part(c, part)
   {
      struct x86_address quads[4];

      find_pixels(c, plane.start, quads);
      result.part[part] =
         is_packed(c) ? x86_load_quads(c, JIT_LOAD, quads)
                      : x86_load(c, JIT_LOAD, X86_VMOVUPS, c->width, quads[0]);
      if (plane.may_be_missing) {
         result.part[part] =
            x86_op(c, X86_VPAND, result.part[part], x86_as_vector(c, exists));
      }
   }
   return result;
}

static void
store_quads(struct x86_compiler *c, const struct x86_address *quads,
            struct jit_value lanes, jit_ref value)
{
   value = x86_blend(c, lanes, value, x86_load_quads(c, JIT_LOAD, quads));

   for (unsigned q = 0; q < c->part_lanes / 4; q++)
      x86_store_quad(c, quads[q], value, q, 4);
}

static void
store_tile(struct x86_compiler *c, const struct vp870_instr *instr)
{
   const struct plane plane = find_plane(c, instr->src[0]);
   const struct jit_value lanes = x86_read_predicate(c, instr->src[1]);
   struct x86_guard guard = {0};

   if (plane.may_be_missing)
      guard = x86_begin_guard(c, plane.exists);

   x86_foreach_part(c, part)
   {
      const jit_ref value = x86_read_vector(c, instr->src[2]);
      struct x86_address quads[4];

      find_pixels(c, plane.start, quads);
      if (is_packed(c))
         store_quads(c, quads, lanes, value);
      else
         x86_store_lanes(c, quads[0], lanes, value);
   }

   if (plane.may_be_missing)
      x86_end_guard(c, guard);
}

static void
count_samples(struct x86_compiler *c, struct jit_value lanes)
{
   /* Nothing waits for this, so it need not hold up the first part. */
   c->base.ir.part = c->base.num_parts - 1;
   x86_store(c, X86_ADD_TO, X86_QWORD,
             x86_address(c->frame, X86_IN_FRAME(sample_count)),
             x86_scalar_op(c, X86_POPCNT, x86_ballot(c, lanes), 0));
   c->base.ir.part = 0;
}

void
x86_select_pixel(struct x86_compiler *c, const struct vp870_instr *instr)
{
   struct jit_value result = {0};

   switch (instr->op) {
   case VP870_OP_STTILE:
      store_tile(c, instr);
      return;
   case VP870_OP_COUNT:
      count_samples(c, x86_read_predicate(c, instr->src[0]));
      return;
   case VP870_OP_LDTILE:
      result = load_tile(c, instr);
      break;
   case VP870_OP_COVERAGE:
      result.scalar = coverage(c, x86_read(c, instr->src[0]));
      break;
   default:
      x86_foreach_part(c, part) result.part[part] =
         position(c, instr->op == VP870_OP_PIXELY);
   }
   x86_write(c, instr->dest[0], result);
}
