/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Recognises floats being packed as normalised bytes, which ends most fragment
 * programs. x86's saturating packs do the lower clamp, the shifts and the ORs
 * in four instructions, and give the same bits.
 */

#include "x86_target.h"

#include "util/u_math.h"

#define MAX_DEPTH 3

/* The first operand, if the node is this operation, else 0. */
static jit_ref
operand_of(const struct x86_compiler *c, jit_ref ref, enum x86_op op)
{
   const struct jit_node *node = x86_node(c, ref);

   return node->kind == JIT_PURE && node->op == op ? node->src[0] : 0;
}

static jit_ref
operand_with(const struct x86_compiler *c, jit_ref ref, enum x86_op op,
             float literal)
{
   return jit_is_literal(&c->base.ir, x86_node(c, ref)->src[1], fui(literal))
             ? operand_of(c, ref, op)
             : 0;
}

jit_ref
x86_unsaturated(const struct x86_compiler *c, jit_ref ref)
{
   return operand_with(c, operand_with(c, ref, X86_VMINPS, 1), X86_VMAXPS, 0);
}

static bool
add_channel(struct x86_channels *channels, unsigned byte, jit_ref value)
{
   if (!value || channels->of_byte[byte])
      return false;

   channels->of_byte[byte] = value;
   return true;
}

static bool
find_channels(const struct x86_compiler *c, jit_ref ref, unsigned depth,
              struct x86_channels *channels)
{
   const struct x86_channels *latest = &c->latest_pack[c->base.ir.part];
   const struct jit_node *node = x86_node(c, ref);
   unsigned byte = 0;

   if (ref == latest->packed) {
      for (; byte < 4; byte++) {
         if (latest->of_byte[byte] &&
             !add_channel(channels, byte, latest->of_byte[byte]))
            return false;
      }
      return true;
   }

   if (operand_of(c, ref, X86_VPOR)) {
      return depth < MAX_DEPTH &&
             find_channels(c, node->src[0], depth + 1, channels) &&
             find_channels(c, node->src[1], depth + 1, channels);
   }

   if (operand_of(c, ref, X86_VPSLLD) && node->imm % 8 == 0) {
      byte = node->imm / 8;
      ref = node->src[0];
   }
   ref = operand_with(c, operand_of(c, ref, X86_VCVTPS2DQ), X86_VMULPS, 255);
   return add_channel(channels, byte, x86_unsaturated(c, ref));
}

/* A NaN passes the minimum, and converts to the most negative integer. */
static jit_ref
scale_channel(struct x86_compiler *c, jit_ref value)
{
   if (!value)
      return x86_literal(c, 0);

   value = x86_op(c, X86_VMINPS, x86_literal(c, fui(1)), value);
   return x86_op(c, X86_VCVTPS2DQ,
                 x86_op_literal(c, X86_VMULPS, value, fui(255)), 0);
}

jit_ref
x86_or_bytes(struct x86_compiler *c, jit_ref a, jit_ref b)
{
   static const uint32_t transpose[] = {0x0c080400, 0x0d090501, 0x0e0a0602,
                                        0x0f0b0703};
   struct x86_channels channels = {0};
   jit_ref pairs[2];
   unsigned count = 0;

   if (1 && find_channels(c, a, 1, &channels) &&
       find_channels(c, b, 1, &channels)) {
      for (unsigned byte = 0; byte < 4; byte++)
         count += channels.of_byte[byte] != 0;
   }
   if (count < 3)
      return x86_op(c, X86_VPOR, a, b);

   for (unsigned byte = 0; byte < 4; byte += 2) {
      const jit_ref low = scale_channel(c, channels.of_byte[byte]);

      pairs[byte / 2] = x86_op(c, X86_VPACKSSDW, low,
                               scale_channel(c, channels.of_byte[byte + 1]));
   }

   const jit_ref bytes = x86_op(c, X86_VPACKUSWB, pairs[0], pairs[1]);
   channels.packed =
      x86_op(c, X86_VPSHUFB, bytes, x86_quad_constant(c, transpose));
   c->latest_pack[c->base.ir.part] = channels;
   return channels.packed;
}
