/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Words have no type, so each is shown as what it most likely is. */

#include "tools/replay/explain.h"

#include <math.h>

#include "util/u_math.h"

void
explain_program(FILE *out, const struct reader *reader,
                const struct vp870_program *program)
{
   fprintf(out, "program %u (%s: ", reader_program_id(reader, program),
           vp870_stage_names[program->info.stage]);
   vp870_print_text(out, program->name, SIZE_MAX);
   fputc(')', out);
}

static void
print_word(FILE *out, uint32_t word, enum vp870_opcode op, bool is_result)
{
   const char *name = vp870_opcode_infos[op].name;
   const bool is_float = is_result
                            ? (op >= VP870_OP_FADD && op <= VP870_OP_FRND) ||
                                 op == VP870_OP_I2F || op == VP870_OP_H2F ||
                                 op == VP870_OP_PIXELX || op == VP870_OP_PIXELY
                            : name[0] == 'f';
   const bool may_be_float = op <= VP870_OP_SEL || op == VP870_OP_LOAD ||
                             op == VP870_OP_QUADPERM || op == VP870_OP_SHUFFLE;
   const float value = uif(word);

   if (is_float && isnan(value))
      fputs("NaN", out);
   else if (is_float ||
            (may_be_float && fabsf(value) > 1e-9f && fabsf(value) < 1e9f))
      fprintf(out,
              fabsf(value) < 1e6f && value == truncf(value) ? "%.1f" : "%.7g",
              value);
   else
      vp870_print_operand(out,
                          (struct vp870_operand){VP870_FILE_LITERAL, word});
}

static const char *
print_sources(FILE *out, const struct vp870_instr *instr,
              const uint32_t *values)
{
   const char *separator = "  ; ";

   vp870_print_instr(out, instr);

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      if (instr->src[s].file != VP870_FILE_LITERAL) {
         fputs(separator, out);
         vp870_print_operand(out, instr->src[s]);
         fputs(" is ", out);
         print_word(out, values[s], instr->op, false);
         separator = ", ";
      }
   }

   return separator;
}

void
explain_step(FILE *out, const struct provenance *provenance,
             const struct stepped_wave *wave, unsigned lane)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   uint32_t values[VP870_MAX_SRCS], result[VP870_LANES];

   for (unsigned s = 0; s < VP870_MAX_SRCS; s++)
      values[s] = provenance->values[s][lane];

   fprintf(out, "%*u: ", wave->fragment ? 8 : 12, wave->index);

   const char *separator = print_sources(out, instr, values);

   for (unsigned d = 0; d < instr->num_dests; d++) {
      stepped_read(wave, instr->dest[d], 'n', result);
      fprintf(out, "%s%s", d ? ", " : separator, d ? "" : "gives ");
      print_word(out, result[lane], instr->op, true);
   }

   fputc('\n', out);
}

static void
print_event(FILE *out, const struct reader *reader, const struct event *event,
            int indent)
{
   fprintf(out, "at instruction %u of ", event->index);
   explain_program(out, reader, event->program);
   fprintf(out, ":\n%*s", indent + 2, "");
   print_sources(out, &event->program->instrs[event->index], event->sources);
}

void
explain_rejection(FILE *out, const struct reader *reader, struct origin origin)
{
   static const char *const tests[] = {
      [TEST_DISCARD] = "discarded by the shader",
      [TEST_SMOOTHING] = "rejected for having no smooth coverage",
      [TEST_SAMPLE_MASK] = "rejected by the sample mask",
      [TEST_ALPHA] = "rejected by the alpha test",
      [TEST_DEPTH] = "rejected by the depth test",
      [TEST_DEPTH_BOUNDS] = "rejected by the depth bounds test",
      [TEST_STENCIL] = "rejected by the stencil test",
   };

   if (origin.decision) {
      fprintf(out, "    %s ", tests[origin.test]);
      print_event(out, reader, origin.decision, 4);
   } else {
      fputs("    rejected by a discard or test that always fails", out);
   }

   fputc('\n', out);
}

void
explain_faults(FILE *out, const struct reader *reader, struct origin origin,
               int indent)
{
   if (origin.nan) {
      fprintf(out, "%*sfirst NaN ", indent, "");
      print_event(out, reader, origin.nan, indent);
      fputc('\n', out);
   }

   if (origin.out_of_bounds) {
      const struct event *event = origin.out_of_bounds;

      fprintf(out, "%*sfirst access out of bounds ", indent, "");
      print_event(out, reader, event, indent);
      fprintf(out, "\n%*sbyte offset %u, but descriptor %u has %u bytes\n",
              indent + 2, "", event->sources[1] + event->sources[2],
              event->sources[0], event->descriptor_size);
   }
}
