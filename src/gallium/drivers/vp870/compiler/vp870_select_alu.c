/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* NIR's arithmetic, a component at a time: sizes, constant folding, and the
 * freedom that inexact float arithmetic gives.
 */

#include "compiler/nir/nir_constant_expressions.h"
#include "compiler/vp870_nir_passes.h"
#include "compiler/vp870_select.h"

#define MAX_INPUTS 4

static vp870_value
sign_extend(struct vp870_builder *b, vp870_value v, unsigned bits)
{
   return OPI(ISHR, OPI(ISHL, v, 32 - bits), 32 - bits);
}

static bool
only_added(nir_def *def, unsigned depth)
{
   nir_foreach_use_including_if (use, def) {
      if (nir_src_is_if(use) ||
          nir_src_parent_instr(use)->type != nir_instr_type_alu)
         return false;

      nir_alu_instr *user = nir_instr_as_alu(nir_src_parent_instr(use));
      const bool passes_on =
         user->op == nir_op_fneg || nir_op_is_vec_or_mov(user->op);

      if (passes_on ? !depth || !only_added(&user->def, depth - 1)
                    : user->op != nir_op_fadd && user->op != nir_op_fsub)
         return false;
   }
   return true;
}

/* The product that `v` is, or is the negation of, if adding `addend` to it
 * should be one instruction. A uniform product is better left to the preamble.
 */
static const struct vp870_node *
fusable_product(const struct vp870_builder *b, vp870_value v,
                vp870_value addend, bool *negated)
{
   const struct vp870_instr *negation = vp870_match(b, v, VP870_OP_FNEG);

   if (negation)
      v = negation->src[0];
   *negated = negation;

   if (!vp870_match(b, v, VP870_OP_FMUL) ||
       (!vp870_varies(v) && vp870_varies(addend)))
      return NULL;

   const struct vp870_node *def = vp870_reg(b->ir, v)->def;

   return def->fusable ? def : NULL;
}

static bool
is_zero(vp870_value v)
{
   return vp870_is(v, 0) || vp870_is(v, fui(-0.0f));
}

static vp870_value
add_loosely(struct vp870_builder *b, vp870_value x, vp870_value y)
{
   const vp870_value terms[] = {x, y};
   const struct vp870_node *products[2];
   bool negated[2];

   if (is_zero(x) || is_zero(y))
      return is_zero(x) ? y : x;

   for (unsigned i = 0; i < 2; i++)
      products[i] = fusable_product(b, terms[i], terms[!i], &negated[i]);

   if (!products[0] && !products[1])
      return OP2(FADD, x, y);

   /* Of two products the later one is fused, whichever side it is on. */
   const unsigned i =
      !products[0] || (products[1] && products[1]->instr.dest[0].value >
                                         products[0]->instr.dest[0].value);

   /* Equal products must cancel exactly. */
   if (products[0] == products[1])
      return OP2(FADD, x, y);

   return vp870_op3(b, negated[i] ? VP870_OP_FFNMA : VP870_OP_FFMA,
                    products[i]->instr.src[0], products[i]->instr.src[1],
                    terms[!i]);
}

/* Turns (v * s) * t into v times one uniform factor. */
static bool
gather_factors(struct vp870_builder *b, vp870_value *x, vp870_value *y)
{
   const vp870_value scaled = vp870_varies(*x) ? *x : *y;
   const vp870_value factor = vp870_varies(*x) ? *y : *x;
   const struct vp870_node *def =
      scaled.file == VP870_FILE_VECTOR ? vp870_reg(b->ir, scaled)->def : NULL;

   if (!def || !def->inexact || vp870_varies(factor))
      return false;

   /* A modest literal cannot make the factor overflow by much. */
   const vp870_value inner = def->instr.src[1];
   const float size = vp870_is_imm(inner) ? fabsf(uif(inner.value)) : 0.0f;

   if (!(size >= 0x1p-16f && size <= 0x1p16f))
      return false;

   *x = def->instr.src[0];
   *y = vp870_is_imm(factor) ? vp870_immf(uif(factor.value) * uif(inner.value))
                             : OP2(FMUL, factor, inner);
   return true;
}

static vp870_value
mark_inexact(struct vp870_builder *b, vp870_value v, bool fusable)
{
   if (vp870_match(b, v, VP870_OP_FMUL)) {
      vp870_reg(b->ir, v)->def->inexact = true;
      vp870_reg(b->ir, v)->def->fusable = fusable;
   }
   return v;
}

static vp870_value
multiply_loosely(struct vp870_builder *b, vp870_value x, vp870_value y,
                 bool fusable)
{
   gather_factors(b, &x, &y);

   if (vp870_is(x, fui(1.0f)) || vp870_is(y, fui(1.0f)))
      return vp870_is(x, fui(1.0f)) ? y : x;
   if (is_zero(x) || is_zero(y))
      return vp870_imm(0);

   return mark_inexact(b, OP2(FMUL, x, y), fusable);
}

/* The ramp of a smoothstep can do without the divider, if it still ends at 1. */
static bool
is_ramp(nir_alu_instr *division, vp870_value width)
{
   if (!vp870_is_imm(width) || !list_is_singular(&division->def.uses))
      return false;

   nir_src *use = list_first_entry(&division->def.uses, nir_src, use_link);
   const nir_instr *user =
      nir_src_is_if(use) ? NULL : nir_src_parent_instr(use);
   const float inverse = 1.0f / uif(width.value);

   return user && user->type == nir_instr_type_alu &&
          nir_instr_as_alu(user)->op == nir_op_fsat && isnormal(inverse) &&
          inverse * uif(width.value) == 1.0f;
}

static bool
select_inexact(struct vp870_builder *b, nir_alu_instr *alu,
               const vp870_value *src, vp870_value *result)
{
   vp870_value factors[] = {src[0], src[1]};

   if (alu->exact || nir_alu_instr_is_signed_zero_inf_nan_preserve(alu))
      return false;

   switch (alu->op) {
   case nir_op_fadd:
      *result = add_loosely(b, src[0], src[1]);
      return true;
   case nir_op_fsub:
      *result = add_loosely(b, src[0], OP1(FNEG, src[1]));
      return true;
   case nir_op_fmul:
      *result = multiply_loosely(b, src[0], src[1], only_added(&alu->def, 2));
      return true;
   case nir_op_fdiv:
      if (!is_ramp(alu, src[1]))
         return false;
      *result = OPF(FMUL, src[0], 1.0f / uif(src[1].value));
      return true;
   case nir_op_ffma:
      if (gather_factors(b, &factors[0], &factors[1])) {
         *result = OP3(FFMA, factors[0], factors[1], src[2]);
         return true;
      }

      for (unsigned i = 0; i < 2; i++) {
         if (is_zero(src[i]) || vp870_is(src[i], fui(1.0f))) {
            *result = add_loosely(b, multiply_loosely(b, src[0], src[1], false),
                                  src[2]);
            return true;
         }
      }
      return false;
   default:
      return false;
   }
}

static bool
fold(const nir_alu_instr *alu, const vp870_value *const *src,
     vp870_value *result)
{
   const nir_op_info *info = &nir_op_infos[alu->op];
   nir_const_value values[MAX_INPUTS], *inputs[MAX_INPUTS], folded;
   unsigned bit_size =
      nir_alu_type_get_type_size(info->output_type) ? 0 : alu->def.bit_size;

   /* These would bring in the host's maths library. */
   if (alu->op == nir_op_fsin || alu->op == nir_op_fcos ||
       alu->op == nir_op_fexp2 || alu->op == nir_op_flog2 ||
       alu->op == nir_op_fpow)
      return false;

   for (unsigned i = 0; i < info->num_inputs; i++) {
      const unsigned size = nir_src_bit_size(alu->src[i].src);

      if (!vp870_is_imm(src[i][0]) || (size == 64 && !vp870_is_imm(src[i][1])))
         return false;

      const uint64_t high = size == 64 ? src[i][1].value : 0;

      values[i] =
         nir_const_value_for_raw_uint(high << 32 | src[i][0].value, size);
      inputs[i] = &values[i];

      if (!bit_size && !nir_alu_type_get_type_size(info->input_types[i]))
         bit_size = size;
   }

   nir_eval_const_opcode(alu->op, &folded, 1, bit_size ? bit_size : 32, inputs,
                         0);
   vp870_constant_words(folded, alu->def.bit_size, result);
   return true;
}

static bool
is_narrow(unsigned bit_size)
{
   return bit_size == 8 || bit_size == 16;
}

bool
vp870_op_works_widened(nir_op op)
{
   switch (op) {
   case nir_op_imul_high:
   case nir_op_umul_high:
   case nir_op_uadd_carry:
   case nir_op_uadd_sat:
   case nir_op_iadd_sat:
   case nir_op_isub_sat:
   case nir_op_bitfield_reverse:
   case nir_op_urol:
   case nir_op_uror:
      return false;
   default:
      return true;
   }
}

static vp870_value
widen(struct vp870_builder *b, const nir_alu_instr *alu, unsigned i,
      vp870_value v)
{
   const unsigned size = nir_src_bit_size(alu->src[i].src);
   const bool shifts = alu->op == nir_op_ishl || alu->op == nir_op_ishr ||
                       alu->op == nir_op_ushr;

   if (shifts && i == 1 && is_narrow(alu->def.bit_size))
      return OPI(IAND, v, alu->def.bit_size - 1);
   if (!is_narrow(size))
      return v;

   switch (nir_alu_type_get_base_type(nir_op_infos[alu->op].input_types[i])) {
   case nir_type_float:
      return OP1(H2F, v);
   case nir_type_int:
      return sign_extend(b, v, size);
   default:
      return v;
   }
}

static vp870_value
narrow(struct vp870_builder *b, const nir_alu_instr *alu, vp870_value v)
{
   if (!is_narrow(alu->def.bit_size))
      return v;
   if (nir_alu_type_get_base_type(nir_op_infos[alu->op].output_type) ==
       nir_type_float)
      return OP1(F2H, v);
   return OPI(IAND, v, BITFIELD_MASK(alu->def.bit_size));
}

static bool
select_component(struct vp870_builder *b, nir_alu_instr *alu,
                 const vp870_value *const *src, vp870_value *result)
{
   const unsigned num_inputs = nir_op_infos[alu->op].num_inputs;
   vp870_value words[MAX_INPUTS];
   bool has_64 = alu->def.bit_size == 64, has_narrow = false;

   if (fold(alu, src, result))
      return true;

   if (alu->op == nir_op_bcsel) {
      for (unsigned i = 0; i < vp870_component_words(&alu->def); i++) {
         result[i] = alu->def.bit_size == 1
                        ? vp870_select_condition(b, *src[0], *src[1], *src[2])
                        : OP3(SEL, *src[0], src[1][i], src[2][i]);
      }
      return true;
   }

   for (unsigned i = 0; i < num_inputs; i++) {
      has_64 |= nir_src_bit_size(alu->src[i].src) == 64;
      has_narrow |= is_narrow(nir_src_bit_size(alu->src[i].src));
   }

   if (has_64) {
      const nir_alu_type type = nir_op_infos[alu->op].input_types[0];
      const bool on_integers = nir_src_bit_size(alu->src[0].src) == 64 &&
                               (type == nir_type_int || type == nir_type_uint);

      return !has_narrow && !on_integers &&
             vp870_select_double(b, alu, src, result);
   }

   if (has_narrow && !vp870_op_works_widened(alu->op))
      return false;

   for (unsigned i = 0; i < MAX_INPUTS; i++)
      words[i] = i < num_inputs ? widen(b, alu, i, *src[i]) : vp870_imm(0);

   if (nir_src_bit_size(alu->src[0].src) == 1 &&
       (alu->op == nir_op_ieq || alu->op == nir_op_ine)) {
      const vp870_value differ = OP2(IXOR, words[0], words[1]);

      *result = alu->op == nir_op_ine ? differ : NOT(differ);
      return true;
   }

   if (!select_inexact(b, alu, words, result) &&
       !vp870_select_word_op(b, alu->op, words, result))
      return false;

   *result = narrow(b, alu, *result);
   return true;
}

static const vp870_value *
component(const struct vp870_select *s, const nir_alu_src *src, unsigned i)
{
   return vp870_source(s, src->src) +
          src->swizzle[i] * vp870_component_words(src->src.ssa);
}

/* The common operations that are not done component by component. */
static bool
select_horizontal(struct vp870_select *s, const nir_alu_instr *alu,
                  vp870_value *result)
{
   struct vp870_builder *b = &s->builder;
   const nir_alu_src *src = alu->src;
   const unsigned count = nir_op_infos[alu->op].input_sizes[0];

   switch (alu->op) {
   case nir_op_pack_64_2x32:
      for (unsigned i = 0; i < 2; i++)
         result[i] = *component(s, src, i);
      return true;
   case nir_op_unpack_64_2x32:
      memcpy(result, component(s, src, 0), 2 * sizeof(*result));
      return true;
   case nir_op_pack_half_2x16_split:
      *result = OP1(F2H, *component(s, &src[0], 0));
      *result =
         OP2(IOR, *result, OPI(ISHL, OP1(F2H, *component(s, &src[1], 0)), 16));
      return true;
   case nir_op_fdot2:
   case nir_op_fdot3:
   case nir_op_fdot4:
      if (alu->def.bit_size != 32)
         return false;

      *result = OP2(FMUL, *component(s, &src[0], 0), *component(s, &src[1], 0));
      for (unsigned i = 1; i < count; i++) {
         *result = OP3(FFMA, *component(s, &src[0], i),
                       *component(s, &src[1], i), *result);
      }
      return true;
   default:
      return false;
   }
}

bool
vp870_select_alu(struct vp870_select *s, nir_alu_instr *alu)
{
   const nir_op_info *info = &nir_op_infos[alu->op];
   const unsigned stride = vp870_component_words(&alu->def);
   vp870_value *result = vp870_define(s, &alu->def);

   if (nir_op_is_vec_or_mov(alu->op)) {
      for (unsigned i = 0; i < alu->def.num_components; i++) {
         const vp870_value *words = alu->op == nir_op_mov
                                       ? component(s, &alu->src[0], i)
                                       : component(s, &alu->src[i], 0);

         memcpy(result + i * stride, words, stride * sizeof(*words));
      }
      return true;
   }

   if (info->output_size || info->num_inputs > MAX_INPUTS)
      return select_horizontal(s, alu, result);

   for (unsigned i = 0; i < alu->def.num_components; i++) {
      const vp870_value *src[MAX_INPUTS] = {0};

      for (unsigned j = 0; j < info->num_inputs; j++)
         src[j] = component(s, &alu->src[j], i);

      if (!select_component(&s->builder, alu, src, result + i * stride))
         return false;
   }
   return true;
}
