/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Control flow is followed here, and the interpreter does all the rest. */

#include "tools/replay/stepper.h"

#include "util/u_math.h"
#include "vpu/exec/vp870_interp_wave.h"

void
stepped_read(const struct stepped_wave *wave, struct vp870_operand operand,
             char letter, uint32_t lanes[VP870_LANES])
{
   vp870_read_operand(wave->frame, wave->fragment, wave->shape, operand, lanes);

   for (unsigned i = 0; i < VP870_LANES; i++) {
      if (operand.file == VP870_FILE_PREDICATE || letter == 'p')
         lanes[i] = lanes[i] >> i & 1;
   }
}

uint32_t
stepped_pixels(const struct stepped_wave *wave, unsigned num_samples,
               uint32_t x[VP870_LANES], uint32_t y[VP870_LANES])
{
   uint32_t covered = 0;

   pixel_positions(x, wave->fragment, wave->shape, 0);
   pixel_positions(y, wave->fragment, wave->shape, 1);

   for (unsigned i = 0; i < VP870_LANES; i++) {
      x[i] = lane_f2i(x[i], 0, 0);
      y[i] = lane_f2i(y[i], 0, 0);
   }

   for (unsigned sample = 0; sample < MIN2(num_samples, VP870_MAX_SAMPLES);
        sample++)
      covered |= wave->fragment->coverage[sample];

   return covered;
}

static bool
holds_anywhere(const struct stepped_wave *wave, const struct vp870_instr *instr)
{
   uint32_t lanes[VP870_LANES] = {true};

   if (instr->num_srcs)
      vp870_read_operand(wave->frame, wave->fragment, wave->shape,
                         instr->src[0], lanes);

   return lanes[0];
}

/* Moves on to the next instruction, unless the wave was stopped. */
static bool
execute(const struct stepped_wave *wave, unsigned *next)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   const enum vp870_opcode op = instr->op;

   *next = wave->index + 1;
   if (op < VP870_OP_IF || op > VP870_OP_BARRIER)
      return vp870_interp_step(wave->frame, instr, wave->fragment, wave->shape);

   const bool jumps_if_none =
      op == VP870_OP_IF || op == VP870_OP_BREAKN || op == VP870_OP_ENDN;

   if (op == VP870_OP_ENDIF || op == VP870_OP_LOOP || op == VP870_OP_BARRIER ||
       holds_anywhere(wave, instr) == jumps_if_none)
      return true;

   *next = op == VP870_OP_END || op == VP870_OP_ENDN
              ? wave->program->num_instrs
              : wave->program->partner[wave->index] + 1;

   return *next > wave->index || --wave->frame->fuel >= 0 ||
          vp870_frame_refuel(wave->frame);
}

static void
clear_registers(const struct stepped_wave *wave)
{
   struct vp870_frame *frame = wave->frame;
   struct vp870_reg_set launch;

   vp870_launch_regs(wave->program->info.stage, &launch);

   for (unsigned id = 0; id < VP870_NUM_REG_IDS; id++) {
      if (BITSET_TEST(launch.ids, id))
         continue;

      if (id >= VP870_FIRST_PREDICATE_ID)
         frame->p[id - VP870_FIRST_PREDICATE_ID] = 0;
      else if (id >= VP870_FIRST_SCALAR_ID)
         frame->s[id - VP870_FIRST_SCALAR_ID] = 0;
      else
         fill_row(frame->v[id], 0);
   }
}

static enum vp870_run_result
run_wave(struct stepper *stepper, struct stepped_wave *wave)
{
   unsigned next = wave->frame->resume;

   if (!next)
      clear_registers(wave);

   wave->frame->resume = 0;

   while (next < wave->program->num_instrs) {
      wave->index = next;
      wave->executed++;

      if (wave->is_watched)
         stepper->before(stepper, wave);
      if (!execute(wave, &next))
         return VP870_RUN_STOPPED;
      if (wave->is_watched)
         stepper->after(stepper, wave);

      if (stepped_instr(wave)->op == VP870_OP_BARRIER) {
         wave->frame->resume = next;
         return VP870_RUN_BARRIER;
      }
   }

   return VP870_RUN_ENDED;
}

static enum vp870_run_result
run(struct vp870_interposer *interposer, const struct vp870_program *program,
    struct vp870_frame *frame, enum vp870_wave_shape shape,
    const struct vp870_fragment_wave *waves, unsigned num_waves)
{
   struct stepper *stepper =
      container_of(interposer, struct stepper, interposer);
   enum vp870_run_result result = VP870_RUN_ENDED;
   const uint32_t sample = frame->s[VP870_FS_S_SAMPLE_ID];

   mtx_lock(&stepper->lock);

   struct stepped_wave *caller = stepper->caller;

   for (unsigned i = 0; i < num_waves && result == VP870_RUN_ENDED; i++) {
      struct stepped_wave wave = {program, frame, waves ? &waves[i] : NULL,
                                  shape};

      if (stepper->begin && !stepper->begin(stepper, &wave))
         continue;

      stepper->caller = &wave;
      result = run_wave(stepper, &wave);
      stepper->caller = caller;

      if (caller)
         caller->executed += wave.executed;
      if (stepper->end)
         stepper->end(stepper, &wave);
      if (waves)
         frame->s[VP870_FS_S_SAMPLE_ID] = sample;
   }

   mtx_unlock(&stepper->lock);
   return result;
}

void
stepper_init(struct stepper *stepper)
{
   stepper->interposer.run = run;
   mtx_init(&stepper->lock, mtx_plain | mtx_recursive);
}
