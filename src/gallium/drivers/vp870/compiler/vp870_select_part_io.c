/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The registers that parts share, the pixel instructions and discarding. */

#include "compiler/vp870_nir.h"
#include "compiler/vp870_select.h"

static vp870_value
import(struct vp870_builder *b, unsigned what, unsigned base)
{
   switch (what) {
   case VP870_IMPORT_PIXEL_X:
      return OP0(PIXELX);
   case VP870_IMPORT_PIXEL_Y:
      return OP0(PIXELY);
   case VP870_IMPORT_COVERAGE:
      return OP1(COVERAGE, vp870_imm(base));
   case VP870_IMPORT_SHADED_COVERAGE:
      return OP1(COVERAGE, import(b, VP870_FILE_SCALAR, VP870_FS_S_SAMPLE_ID));
   default:
      return vp870_read(b, vp870_fixed_variable(b, what, base));
   }
}

static void export(struct vp870_select *s, enum vp870_file file, unsigned reg,
                   nir_src source)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value variable = vp870_fixed_variable(b, file, reg);
   vp870_value value = *vp870_source(s, source);

   /* Nothing is kept in the call registers between calls. */
   const bool is_argument = file == VP870_FILE_VECTOR &&
                            reg >= VP870_CALL_VECTOR_BASE &&
                            s->options->stage != VP870_STAGE_SUBROUTINE;

   if (file == VP870_FILE_SCALAR) {
      value = vp870_uniform_word(s, value);
   } else if (!is_argument && !vp870_same(s->active, s->entry_lanes)) {
      const vp870_value old = vp870_read(b, variable);

      value = file == VP870_FILE_PREDICATE
                 ? vp870_select_condition(b, s->active, value, old)
                 : OP3(SEL, s->active, value, old);
   }
   vp870_write(b, variable, value);
}

static vp870_value
remove_lanes(struct vp870_builder *b, unsigned reg, vp870_value lanes)
{
   const vp870_value variable =
      vp870_fixed_variable(b, VP870_FILE_PREDICATE, reg);
   const vp870_value left = OP2(IANDN, vp870_read(b, variable), lanes);

   vp870_write(b, variable, left);
   return left;
}

/* Discarded pixels go on as helpers. Terminated ones also give up loops. */
static void
discard(struct vp870_select *s, vp870_value condition, bool terminates)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value lanes = OP2(IAND, s->active, condition);

   if (terminates && s->options->loop_lanes > VP870_FS_P_LIVE)
      remove_lanes(b, s->options->loop_lanes, lanes);
   vp870_control(b, VP870_OP_ENDN, remove_lanes(b, VP870_FS_P_LIVE, lanes));
}

static void
store_tile(struct vp870_select *s, const nir_intrinsic_instr *intr)
{
   struct vp870_builder *b = &s->builder;
   const vp870_value plane =
      vp870_uniform_word(s, *vp870_source(s, intr->src[1]));
   const vp870_value lanes =
      OP2(IAND, s->active, *vp870_source(s, intr->src[2]));
   struct vp870_instr instr = {
      .op = VP870_OP_STTILE,
      .num_srcs = 3,
      .src = {plane, vp870_lanes(b, lanes), *vp870_source(s, intr->src[0])},
   };

   vp870_emit(b, &instr, false);
}

static void
control(struct vp870_select *s, enum vp870_opcode op, vp870_value lanes)
{
   struct vp870_builder *b = &s->builder;

   if (op == VP870_OP_COUNT)
      lanes = vp870_lanes(b, OP2(IAND, lanes, s->active));
   vp870_control(b, op, lanes);
}

static void
call(struct vp870_select *s, vp870_value subroutine)
{
   struct vp870_builder *b = &s->builder;

   subroutine = vp870_uniform_word(s, subroutine);
   vp870_write(
      b, vp870_fixed_variable(b, VP870_FILE_PREDICATE, VP870_CALL_PREDICATE),
      s->active);
   vp870_control(b, VP870_OP_CALL, subroutine);
}

static void
read_file(struct vp870_select *s, enum vp870_file file,
          const nir_intrinsic_instr *intr)
{
   vp870_value *words = vp870_define(s, &intr->def);

   for (unsigned i = 0; i < vp870_num_words(&intr->def); i++)
      words[i] = (vp870_value){file, nir_intrinsic_base(intr) + i};
}

static void
read_clock(struct vp870_select *s, const nir_def *def)
{
   struct vp870_instr instr = {.op = VP870_OP_CLOCK, .num_dests = 2};

   memcpy(vp870_define(s, def),
          vp870_emit(&s->builder, &instr, false)->instr.dest,
          2 * sizeof(vp870_value));
}

bool
vp870_select_part_io(struct vp870_select *s, nir_intrinsic_instr *intr)
{
   struct vp870_builder *b = &s->builder;
   const nir_src *src = intr->src;

   switch (intr->intrinsic) {
   case nir_intrinsic_alu_vp870:
      *vp870_define(s, &intr->def) =
         vp870_op3(b, nir_intrinsic_base(intr), *vp870_source(s, src[0]),
                   *vp870_source(s, src[1]), *vp870_source(s, src[2]));
      return true;
   case nir_intrinsic_load_preamble:
      read_file(s, VP870_FILE_UNIFORM, intr);
      return true;
   case nir_intrinsic_load_primitive_vp870:
      read_file(s, VP870_FILE_PRIMITIVE, intr);
      return true;
   case nir_intrinsic_import_vp870:
      *vp870_define(s, &intr->def) =
         import(b, nir_intrinsic_flags(intr), nir_intrinsic_base(intr));
      return true;
   case nir_intrinsic_import_scalar_vp870:
      *vp870_define(s, &intr->def) =
         import(b, VP870_FILE_SCALAR, nir_intrinsic_base(intr));
      return true;
   case nir_intrinsic_export_vp870:
      export(s, nir_intrinsic_flags(intr), nir_intrinsic_base(intr), src[0]);
      return true;
   case nir_intrinsic_load_tile_vp870:
      *vp870_define(s, &intr->def) =
         OP1(LDTILE, vp870_uniform_word(s, *vp870_source(s, src[0])));
      return true;
   case nir_intrinsic_store_tile_vp870:
      store_tile(s, intr);
      return true;
   case nir_intrinsic_control_vp870:
      control(s, nir_intrinsic_base(intr), *vp870_source(s, src[0]));
      return true;
   case nir_intrinsic_call_vp870:
      call(s, *vp870_source(s, src[0]));
      return true;
   case nir_intrinsic_demote:
   case nir_intrinsic_terminate:
      discard(s, vp870_imm(~0u), intr->intrinsic == nir_intrinsic_terminate);
      return true;
   case nir_intrinsic_demote_if:
   case nir_intrinsic_terminate_if:
      discard(s, *vp870_source(s, src[0]),
              intr->intrinsic == nir_intrinsic_terminate_if);
      return true;
   case nir_intrinsic_shader_clock:
      read_clock(s, &intr->def);
      return true;

   /* The waves that cover a pixel already run in order. */
   case nir_intrinsic_begin_invocation_interlock:
   case nir_intrinsic_end_invocation_interlock:
   case nir_intrinsic_nop:
      return true;
   default:
      return false;
   }
}
