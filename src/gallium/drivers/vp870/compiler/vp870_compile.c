/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The order of the passes, from NIR to the parts of a program. */

#include "compiler/vp870_nir_passes.h"
#include "compiler/vp870_select.h"
#include "util/log.h"

/* A preamble costs a launch for each draw, and time to compile. */
#define MIN_PREAMBLE_INSTRUCTIONS 6

static void
check(struct vp870_ir *ir, const char *pass)
{
   const char *error = VP870_CHECKS ? vp870_ir_validate(ir) : NULL;

   if (error) {
      mesa_loge("vp870: after %s: %s", pass, error);
      abort();
   }
}

#define RUN(pass, ir)                                                          \
   do {                                                                        \
      pass(ir);                                                                \
      check(ir, #pass);                                                        \
   } while (0)

/* One run of the back end. A part has no preamble, and so no `hoisting`. */
struct job {
   nir_shader *nir;
   struct vp870_select_options options;
   const struct vp870_hoist_options *hoisting;
   bool optimise;
   struct vp870_compiled_shader *out;
   struct vp870_diagnostic *error;
};

static bool
translate(void *arena, const struct job *job, struct vp870_ir *ir)
{
   vp870_ir_init(ir, arena, job->optimise);
   const nir_instr *unsupported = vp870_select(job->nir, &job->options, ir);

   if (unsupported) {
      vp870_nir_lower_rare_ops(job->nir);
      vp870_ir_init(ir, arena, job->optimise);
      unsupported = vp870_select(job->nir, &job->options, ir);
   }

   if (unsupported) {
      vp870_diagnose(job->error, "no instruction does %s",
                     (const char *)vp870_arena_check(
                        arena, nir_instr_as_str(unsupported, arena)));
      return false;
   }

   check(ir, "vp870_select");
   RUN(vp870_remove_dead_code, ir);
   return true;
}

/* The part outlives the arena. */
static void
assemble(struct vp870_ir *ir, struct vp870_part *part)
{
   struct vp870_part made;

   vp870_assemble_part(ir, vp870_allocate(ir), &made);
   *part = made;
   util_dynarray_clone(&part->code, NULL, &made.code);
   if (part->code.size != made.code.size)
      vp870_arena_abandon(ir->memory);
}

static bool
find_lane_exchange(nir_builder *b, nir_intrinsic_instr *intr, void *found)
{
   switch (intr->intrinsic) {
   case nir_intrinsic_ddx:
   case nir_intrinsic_ddx_coarse:
   case nir_intrinsic_ddx_fine:
   case nir_intrinsic_ddy:
   case nir_intrinsic_ddy_coarse:
   case nir_intrinsic_ddy_fine:
   case nir_intrinsic_quad_broadcast:
   case nir_intrinsic_quad_swap_horizontal:
   case nir_intrinsic_quad_swap_vertical:
   case nir_intrinsic_quad_swap_diagonal:
   case nir_intrinsic_call_vp870:
      *(bool *)found = true;
      break;
   case nir_intrinsic_alu_vp870:
      *(bool *)found |= nir_intrinsic_base(intr) == VP870_OP_QUADPERM;
      break;
   default:
      break;
   }
   return false;
}

/* Helpers stay in loops only if something may read their results. */
static int
choose_loop_lanes(nir_shader *nir)
{
   nir_function_impl *impl = nir_shader_get_entrypoint(nir);
   bool needs_helpers = false;

   if (exec_list_is_singular(&impl->body))
      return VP870_NO_PREDICATE;

   nir_shader_intrinsics_pass(nir, find_lane_exchange, nir_metadata_all,
                              &needs_helpers);
   if (!needs_helpers)
      return VP870_FS_P_LIVE;
   if (!nir->info.fs.uses_discard)
      return VP870_NO_PREDICATE;

   nir_builder b = nir_builder_at(nir_before_impl(impl));

   vp870_nir_export(&b, VP870_FS_P_RUNNING, nir_imm_true(&b));
   return VP870_FS_P_RUNNING;
}

static void
lower_stage(nir_shader *nir, const struct vp870_shader_info *info,
            const struct vp870_producer_key *producer,
            struct vp870_select_options *options)
{
   const gl_shader_stage stage = nir->info.stage;

   if (stage == MESA_SHADER_FRAGMENT) {
      vp870_nir_lower_fragment_io(nir, info);
      options->store_lanes = VP870_FS_P_LIVE;
      options->loop_lanes = choose_loop_lanes(nir);
      return;
   }

   if (stage != MESA_SHADER_COMPUTE)
      vp870_nir_lower_inputs(nir, producer);

   if (stage == MESA_SHADER_TESS_CTRL)
      vp870_nir_lower_patch_outputs(nir, info);
   else if (stage != MESA_SHADER_COMPUTE)
      vp870_nir_lower_outputs(nir, info);

   vp870_nir_lower_system_values(nir);
   options->entry_lanes = VP870_P_ACTIVE;
}

/* Lowerings may have built with local variables. */
static void
lower_locals(nir_shader *nir)
{
   if (exec_list_is_empty(&nir_shader_get_entrypoint(nir)->locals))
      return;

   NIR_PASS_V(nir, nir_lower_var_copies);
   NIR_PASS_V(nir, nir_lower_indirect_derefs, nir_var_function_temp,
              UINT32_MAX);
   NIR_PASS_V(nir, nir_lower_vars_to_ssa);
}

static uint32_t
count_constant_words(const struct vp870_ir *ir)
{
   uint32_t words = 0;

   vp870_foreach_node (ir, node) {
      for (unsigned i = 0; i < node->instr.num_srcs; i++) {
         if (node->instr.src[i].file == VP870_FILE_CONSTANT)
            words = MAX2(words, node->instr.src[i].value + 1);
      }
   }
   return words;
}

static struct vp870_select_options
plain_options(enum vp870_stage stage)
{
   return (struct vp870_select_options){
      .stage = stage,
      .entry_lanes = VP870_NO_PREDICATE,
      .store_lanes = VP870_NO_PREDICATE,
      .loop_lanes = VP870_NO_PREDICATE,
   };
}

static bool
run_passes(void *arena, void *data)
{
   const struct job *job = data;
   struct vp870_compiled_shader *out = job->out;
   struct vp870_ir ir, preamble;

   if (!translate(arena, job, &ir))
      return false;

   if (job->hoisting) {
      out->constant_words = count_constant_words(&ir);
      out->uniform_words = vp870_hoist(&ir, &preamble, job->hoisting);
      if (vp870_num_nodes(&preamble))
         assemble(&preamble, &out->preamble);
   }

   if (job->optimise) {
      RUN(vp870_sink, &ir);
      RUN(vp870_coalesce, &ir);
      RUN(vp870_tidy_flow, &ir);
   }
   assemble(&ir, &out->body);
   return true;
}

static bool
run_job(struct job *job)
{
   memset(job->out, 0, sizeof(*job->out));
   vp870_diagnose(job->error, "out of memory");
   if (vp870_arena_run(run_passes, job))
      return true;

   vp870_part_finish(&job->out->preamble);
   return false;
}

bool
vp870_compile_shader(nir_shader *nir, const struct vp870_shader_info *info,
                     const struct vp870_producer_key *producer, bool optimise,
                     struct vp870_compiled_shader *out,
                     struct vp870_diagnostic *error)
{
   static_assert((int)VP870_STAGE_FRAGMENT == MESA_SHADER_FRAGMENT &&
                    (int)VP870_STAGE_COMPUTE == MESA_SHADER_COMPUTE,
                 "the stages are in the same order");

   const struct vp870_hoist_options hoisting = {
      .first_word = info->bindings.preamble_uniforms,
      .end_descriptor = info->bindings.first_ssbo,
      .min_instructions = optimise ? MIN_PREAMBLE_INSTRUCTIONS : UINT_MAX,
   };
   struct job job = {
      nir,       plain_options((enum vp870_stage)nir->info.stage),
      &hoisting, optimise,
      out,       error};

   lower_locals(nir);
   lower_stage(nir, info, producer, &job.options);
   return run_job(&job);
}

bool
vp870_compile_part(nir_shader *nir, enum vp870_stage stage, bool optimise,
                   struct vp870_part *out, struct vp870_diagnostic *error)
{
   struct vp870_compiled_shader compiled;
   struct job job = {nir,  plain_options(stage), NULL, optimise, &compiled,
                     error};

   if (stage == VP870_STAGE_SUBROUTINE)
      job.options.entry_lanes = VP870_CALL_PREDICATE;

   lower_locals(nir);

   const bool succeeded = run_job(&job);

   *out = compiled.body;
   return succeeded;
}
