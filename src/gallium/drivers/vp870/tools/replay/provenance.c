/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Origins flow from an instruction's sources to its destinations. */

#include "tools/replay/provenance.h"

#include <math.h>

#include "compiler/vp870_parts.h"
#include "tools/tool.h"
#include "util/hash_table.h"
#include "util/u_math.h"

#define HOLDS(type, member, word)                                              \
   ((word) - offsetof(type, member) / 4 < sizeof(((type *)0)->member) / 4)

void
provenance_begin(struct provenance *p, const struct provenance *caller)
{
   p->spills = NULL;

   if (caller) {
      memcpy(p->registers, caller->registers, sizeof(p->registers));
      p->events = caller->events;
   } else {
      memset(p->registers, 0, sizeof(p->registers));
   }
}

void
provenance_return(const struct provenance *p, struct provenance *caller)
{
   memcpy(caller->registers[VP870_CALL_VECTOR_BASE],
          p->registers[VP870_CALL_VECTOR_BASE],
          VP870_CALL_VECTOR_COUNT * sizeof(p->registers[0]));
}

static enum test
test_that_reads(struct vp870_operand operand)
{
   const size_t word = operand.value;

   if (operand.file == VP870_FILE_PRIMITIVE &&
       HOLDS(struct vp870_primitive, smooth, word))
      return TEST_SMOOTHING;

   if (operand.file == VP870_FILE_UNIFORM) {
      if (HOLDS(struct vp870_fragment_uniforms, stencil, word))
         return TEST_STENCIL;
      if (HOLDS(struct vp870_fragment_uniforms, depth_bounds, word))
         return TEST_DEPTH_BOUNDS;
      if (HOLDS(struct vp870_fragment_uniforms, alpha_ref, word))
         return TEST_ALPHA;
      if (HOLDS(struct vp870_fragment_uniforms, sample_mask, word))
         return TEST_SAMPLE_MASK;
   }

   return TEST_DISCARD;
}

void
provenance_before(struct provenance *p, const struct stepped_wave *wave)
{
   const struct vp870_instr *instr = stepped_instr(wave);

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      const struct vp870_operand source = instr->src[s];

      stepped_read(
         wave, source,
         vp870_signature_letter(vp870_opcode_infos[instr->op].srcs, s),
         p->values[s]);

      for (unsigned i = 0; i < VP870_LANES; i++) {
         p->sources[s][i] =
            source.file <= VP870_FILE_PREDICATE
               ? p->registers[vp870_reg_id(source)][i]
               : (struct origin){.test = test_that_reads(source)};
      }
   }
}

static const struct event *
earlier(const struct event *a, const struct event *b)
{
   return !a || (b && b->time < a->time) ? b : a;
}

void
origin_merge(struct origin *into, struct origin other)
{
   into->nan = earlier(into->nan, other.nan);
   into->out_of_bounds = earlier(into->out_of_bounds, other.out_of_bounds);

   if (other.test > into->test) {
      into->test = other.test;
      into->decision = other.decision;
   }
}

static struct event *
make_event(struct provenance *p, const struct stepped_wave *wave, unsigned lane)
{
   static uint64_t clock;
   struct event *event = tool_allocated(ralloc(p->events, struct event));

   *event = (struct event){wave->program, wave->index, clock++};
   for (unsigned s = 0; s < VP870_MAX_SRCS; s++)
      event->sources[s] = p->values[s][lane];

   event->descriptor_size =
      vp870_frame_descriptor(wave->frame, p->values[0][lane]).size;
   return event;
}

static bool
is_out_of_bounds(const struct provenance *p, const struct stepped_wave *wave,
                 unsigned lane)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   uint32_t offset = p->values[1][lane] + p->values[2][lane];
   uint64_t bytes = vp870_access_bytes(instr);

   if (!vp870_takes_descriptor(instr->op) || instr->op == VP870_OP_BUFSIZE)
      return false;

   if (instr->op == VP870_OP_ATOMIC)
      offset &= ~3u;
   else if (instr->op == VP870_OP_LOADB || instr->op == VP870_OP_STOREB)
      bytes *= VP870_LANES;
   else if (instr->op == VP870_OP_STORESTR)
      bytes += (VP870_LANES - 1) * (uint64_t)p->values[3][lane];

   return offset + bytes >
          vp870_frame_descriptor(wave->frame, p->values[0][lane]).size;
}

static bool
is_nan_pair(uint32_t low, uint32_t high)
{
   return isnan((union di){.ui = (uint64_t)high << 32 | low}.d);
}

static bool
meets_nan(const struct provenance *p, const struct stepped_wave *wave,
          unsigned lane)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   const char *name = vp870_opcode_infos[instr->op].name;
   uint32_t result[2][VP870_LANES];

   if (instr->op >= VP870_OP_DADD && instr->op <= VP870_OP_DRND) {
      stepped_read(wave, instr->dest[0], 'n', result[0]);
      stepped_read(wave, instr->dest[1], 'n', result[1]);
      return is_nan_pair(result[0][lane], result[1][lane]);
   }

   if (name[0] != 'f' || !instr->num_dests)
      return false;

   for (unsigned s = 0; s < instr->num_srcs; s++) {
      if (isnan(uif(p->values[s][lane])))
         return true;
   }

   if (instr->op < VP870_OP_FADD || instr->op > VP870_OP_FRND)
      return false;

   stepped_read(wave, instr->dest[0], 'n', result[0]);
   return isnan(uif(result[0][lane]));
}

/* Of a logical operation's sources, those that settle its result. */
static struct origin
logical_origin(const struct provenance *p, enum vp870_opcode op, unsigned lane)
{
   const bool settling = op == VP870_OP_POR;
   const bool a = p->values[0][lane],
              b = p->values[1][lane] ^ (op == VP870_OP_PANDN);
   struct origin origin = p->sources[a != settling && b == settling][lane];

   if (a != settling && b != settling)
      origin_merge(&origin, p->sources[1][lane]);

   return origin;
}

static struct origin
inherited_origin(const struct provenance *p, const struct vp870_instr *instr,
                 unsigned lane)
{
   struct origin origin = {0};

   switch (instr->op) {
   case VP870_OP_SEL:
      origin = p->sources[p->values[0][lane] ? 1 : 2][lane];
      origin.nan = earlier(origin.nan, p->sources[0][lane].nan);
      return origin;
   case VP870_OP_PAND:
   case VP870_OP_PANDN:
   case VP870_OP_POR:
      return logical_origin(p, instr->op, lane);
   case VP870_OP_QUADPERM:
      return p
         ->sources[0][(lane & ~3u) | (p->values[1][lane] >> lane % 4 * 2 & 3)];
   case VP870_OP_SHUFFLE:
   case VP870_OP_READLANE:
      return p->sources[0][p->values[1][lane] % VP870_LANES];
   case VP870_OP_COVERAGE:
      return origin;
   case VP870_OP_LDTILE:
      origin.test =
         p->values[0][lane] >= p->first_depth_plane ? TEST_DEPTH : TEST_DISCARD;
      return origin;
   default:
      for (unsigned s = 0; s < instr->num_srcs; s++)
         origin_merge(&origin, p->sources[s][lane]);
      return origin;
   }
}

struct origin
provenance_of_instr(struct provenance *p, const struct stepped_wave *wave,
                    unsigned lane)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   struct origin origin = inherited_origin(p, instr, lane);

   if (!origin.nan && meets_nan(p, wave, lane))
      origin.nan = make_event(p, wave, lane);
   if (!origin.out_of_bounds && is_out_of_bounds(p, wave, lane))
      origin.out_of_bounds = make_event(p, wave, lane);

   /* Only a fragment can be rejected. */
   if (wave->fragment && vp870_opcode_infos[instr->op].dests[0] == 'b') {
      origin.decision = make_event(p, wave, lane);
      origin.test = MAX2(origin.test, TEST_DISCARD);
   }

   return origin;
}

/* Returns the origins of the register that a block access spills or fills. */
static struct origin *
spilled_origins(struct provenance *p, const struct vp870_instr *instr)
{
   if ((instr->op != VP870_OP_LOADB && instr->op != VP870_OP_STOREB) ||
       p->values[0][0] != VP870_DESC_SCRATCH)
      return NULL;

   if (!p->spills)
      p->spills = tool_allocated(_mesa_hash_table_u64_create(p->events));

   const uint32_t offset = p->values[1][0] + p->values[2][0];
   struct origin *origins = _mesa_hash_table_u64_search(p->spills, offset);

   if (!origins) {
      origins =
         tool_allocated(rzalloc_array(p->events, struct origin, VP870_LANES));
      _mesa_hash_table_u64_insert(p->spills, offset, origins);
   }

   return origins;
}

void
provenance_after(struct provenance *p, const struct stepped_wave *wave)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   struct origin *spilled = spilled_origins(p, instr);

   for (unsigned i = 0; i < VP870_LANES; i++) {
      if (!instr->num_dests) {
         if (spilled && p->values[3][i])
            spilled[i] = p->sources[4][i];
         continue;
      }

      const struct origin origin =
         spilled ? spilled[i] : provenance_of_instr(p, wave, i);

      for (unsigned d = 0; d < instr->num_dests; d++)
         p->registers[vp870_reg_id(instr->dest[d])][i] = origin;
   }
}
