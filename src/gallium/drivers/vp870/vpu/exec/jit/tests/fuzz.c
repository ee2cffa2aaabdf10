/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs random programs on the interpreter and on the JIT, and compares all that
 * they leave in memory.
 *
 * Usage: fuzz EXECUTOR AMOUNT [FIRST_SEED]
 *
 * AMOUNT is a number of programs, or of seconds if it ends in "s".
 */

#include <string.h>

#include "random_program.h"

#include "util/os_time.h"
#include "vpu/exec/vp870_program.h"

#define SKIPPED         77
#define NUM_WAVES       3
#define NUM_SUBROUTINES 2
#define NUM_BUFFERS     (VP870_DESC_FIRST_BOUND + RANDOM_NUM_BOUND - 1)
#define BUFFER_WORDS    ((RANDOM_BUFFER_BYTES + 2 * VP870_DESCRIPTOR_PADDING) / 4)

/* Waves stay in the first part of each plane. */
#define USED_PLANE_WORDS (NUM_WAVES * 4 * VP870_LANES)

/* All that a program can change. */
struct memory {
   uint32_t buffers[NUM_BUFFERS][BUFFER_WORDS];
   uint32_t log[(RANDOM_LOG_BYTES + VP870_DESCRIPTOR_PADDING) / 4];
   uint32_t planes[RANDOM_NUM_PLANES][USED_PLANE_WORDS];
   uint32_t sample_count, barriers;
};

struct trial {
   struct vp870_binary *binaries[1 + NUM_SUBROUTINES];
   enum vp870_wave_shape shape;
   struct memory initial;
   uint32_t sizes[NUM_BUFFERS];
   uint32_t read_only[2 + 4 * NUM_WAVES][RANDOM_READ_ONLY_WORDS];
   uint32_t launch_vectors[4][VP870_LANES], launch_scalars[4];
   uint16_t active;
   int32_t fuel;
   struct vp870_fragment_wave waves[NUM_WAVES];
};

static void
fill(struct random *random, void *memory, size_t size)
{
   for (size_t i = 0; i < size / 4; i++)
      ((uint32_t *)memory)[i] = random_word(random);
}

static void
make_waves(struct random *random, struct trial *t)
{
   for (unsigned w = 0; w < NUM_WAVES; w++) {
      struct vp870_fragment_wave *wave = &t->waves[w];

      for (unsigned q = 0; q < 4; q++) {
         wave->primitive[q] = (const void *)t->read_only[2 + 4 * w + q];
         wave->tile_offset[q] = 64 * (3 * (3 - q) + random_below(random, 3));
         wave->x[q] = 2 * random_below(random, 1000);
         wave->y[q] = 2 * random_below(random, 1000);
      }
      for (unsigned s = 0; s < VP870_MAX_SAMPLES; s++)
         wave->coverage[s] = random_word(random);
   }
}

static void
make_trial(uint64_t seed, struct trial *t)
{
   struct random random = {{seed * 0x9e3779b97f4a7c15ull, ~seed}};

   for (unsigned i = 0; i < 8; i++)
      random_below(&random, 1);

   const enum vp870_stage stage =
      random_below(&random, 2) ? VP870_STAGE_FRAGMENT
                               : random_below(&random, VP870_STAGE_SUBROUTINE);

   for (unsigned i = 0; i <= NUM_SUBROUTINES; i++)
      t->binaries[i] =
         random_program(&random, i ? VP870_STAGE_SUBROUTINE : stage);
   t->shape = stage == VP870_STAGE_FRAGMENT ? random_below(&random, 2) : 0;

   memset(&t->initial, 0, sizeof(t->initial));
   fill(&random, t->initial.buffers, sizeof(t->initial.buffers));
   fill(&random, t->initial.planes, sizeof(t->initial.planes));
   fill(&random, t->read_only, sizeof(t->read_only));
   fill(&random, t->launch_vectors, sizeof(t->launch_vectors));
   fill(&random, t->launch_scalars, sizeof(t->launch_scalars));
   t->active = random_word(&random);
   t->fuel = random_below(&random, 8);

   for (unsigned i = 0; i < NUM_BUFFERS; i++)
      t->sizes[i] = RANDOM_BUFFER_BYTES - random_below(&random, 40);
   t->sizes[VP870_DESC_INDEX] = random_below(&random, 20);
   make_waves(&random, t);
}

/* Refuelling in every iteration tests that it keeps the registers. */
static bool
refuel_sparingly(struct vp870_frame *frame)
{
   frame->fuel = 0;
   return true;
}

static void
launch(const struct trial *t, struct vp870_program *program,
       struct vp870_frame *frame, struct memory *memory)
{
   memset(frame->p, 0xa5, sizeof(*frame) - offsetof(struct vp870_frame, p));
   memcpy(frame->v, t->launch_vectors, sizeof(t->launch_vectors));
   memcpy(frame->s, t->launch_scalars, sizeof(t->launch_scalars));
   frame->p[VP870_P_ACTIVE] = t->active;
   frame->fuel = t->fuel;
   frame->keep_going = refuel_sparingly;

   const uint64_t host_mode = vp870_float_mode_enter();

   if (program->info.stage == VP870_STAGE_FRAGMENT) {
      vp870_program_run_fragments(program, frame, t->shape, t->waves,
                                  NUM_WAVES);
   } else {
      while (vp870_program_run(program, frame) == VP870_RUN_BARRIER)
         memory->barriers++;
   }
   vp870_float_mode_leave(host_mode);
   memory->sample_count = frame->sample_count;
}

/* Returns false if the executor did not take the program. */
static bool
run(const struct trial *t, enum vp870_executor executor, struct memory *memory)
{
   static alignas(64) uint8_t tile[RANDOM_NUM_PLANES][VP870_TILE_PLANE_BYTES];
   struct vp870_descriptor descriptors[NUM_BUFFERS + 1];
   vp870_program_handle handles[1 + NUM_SUBROUTINES];
   struct vp870_diagnostic error;

   for (unsigned i = 0; i <= NUM_SUBROUTINES; i++) {
      handles[i] = vp870_address(
         vp870_program_create(executor, t->binaries[i], NULL, &error));
      if (!handles[i]) {
         printf("the program is invalid: %s\n", error.text);
         return false;
      }
   }

   *memory = t->initial;
   for (unsigned i = 0; i < NUM_BUFFERS; i++) {
      descriptors[i] = (struct vp870_descriptor){
         vp870_address(memory->buffers[i]) + i % 4, t->sizes[i]};
   }
   descriptors[NUM_BUFFERS] =
      (struct vp870_descriptor){vp870_address(memory->log), RANDOM_LOG_BYTES};

   const struct vp870_stage_state stage = {
      .uniforms.base = vp870_address(t->read_only[0]),
      .constants.base = vp870_address(t->read_only[1]),
      .descriptors = vp870_address(&descriptors[VP870_DESC_FIRST_BOUND]),
      .subroutines = vp870_address(&handles[1]),
      .num_descriptors = RANDOM_NUM_BOUND,
      .num_subroutines = NUM_SUBROUTINES,
   };
   struct vp870_program *program = vp870_pointer(handles[0]);
   struct vp870_frame *frame = vp870_frame_create();

   vp870_frame_bind(frame, &stage);
   memcpy(frame->local, descriptors, sizeof(frame->local));
   frame->tile = tile[0];
   frame->num_planes = RANDOM_NUM_PLANES;

   for (unsigned i = 0; i < RANDOM_NUM_PLANES; i++)
      memcpy(tile[i], memory->planes[i], sizeof(memory->planes[i]));
   launch(t, program, frame, memory);
   for (unsigned i = 0; i < RANDOM_NUM_PLANES; i++)
      memcpy(memory->planes[i], tile[i], sizeof(memory->planes[i]));

   const bool taken =
      executor == VP870_EXECUTOR_INTERP || program->host[t->shape].entry;
   if (!taken)
      printf("the JIT left the program to the interpreter\n");

   vp870_frame_destroy(frame);
   for (unsigned i = 0; i <= NUM_SUBROUTINES; i++)
      vp870_program_destroy(vp870_pointer(handles[i]));
   return taken;
}

static bool
same_memory(const struct memory *expected, const struct memory *actual)
{
   const uint32_t *a = (const uint32_t *)expected,
                  *b = (const uint32_t *)actual;
   size_t word = 0;

   if (!memcmp(expected, actual, sizeof(*expected)))
      return true;

   while (a[word] == b[word])
      word++;
   printf("at %ld bytes from the log's start: 0x%08x, not 0x%08x\n",
          (long)(4 * word - offsetof(struct memory, log)), b[word], a[word]);
   return false;
}

static bool
try_seed(uint64_t seed, enum vp870_executor executor, bool prints_programs)
{
   static struct trial trial;
   static struct memory expected, actual;

   make_trial(seed, &trial);

   const bool agree = run(&trial, VP870_EXECUTOR_INTERP, &expected) &&
                      run(&trial, executor, &actual) &&
                      same_memory(&expected, &actual);
   if (!agree) {
      printf("seed %llu fails: %u words, shape %u\n", (unsigned long long)seed,
             trial.binaries[0]->num_words, trial.shape);
   }

   for (unsigned i = 0; i <= NUM_SUBROUTINES; i++) {
      if (!agree && prints_programs)
         vp870_disassemble(stdout, trial.binaries[i]);
      free(trial.binaries[i]);
   }
   return agree;
}

int
main(int argc, char **argv)
{
   enum vp870_executor executor;
   char *unit = NULL;
   const uint64_t amount = argc > 2 ? strtoull(argv[2], &unit, 10) : 0;
   const uint64_t first = argc > 3 ? strtoull(argv[3], NULL, 10) : 1;

   if (!amount || (*unit && strcmp(unit, "s") != 0) ||
       !vp870_executor_from_name(argv[1], &executor)) {
      fprintf(stderr, "usage: %s avx2|avx512 PROGRAMS|SECONDSs [SEED]\n",
              argv[0]);
      return 2;
   }
   if (!vp870_executor_available(executor))
      return SKIPPED;

   const int64_t start = *unit ? os_time_get() : 0;
   uint64_t count = 0, failures = 0;

   setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
   while ((*unit ? (uint64_t)(os_time_get() - start) / 1000000 : count) <
          amount)
      failures += !try_seed(first + count++, executor, amount == 1);

   printf("%s: %llu of %llu programs differ\n", argv[1],
          (unsigned long long)failures, (unsigned long long)count);
   return failures != 0;
}
