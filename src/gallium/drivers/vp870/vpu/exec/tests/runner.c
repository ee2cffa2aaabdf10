/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Runs one program in the surroundings that machine.py describes.
 *
 * Usage: runner EXECUTOR SHAPE INPUT OUTPUT_WORDS PROGRAM [SUBROUTINE]
 */

#include <string.h>

#include "util/os_file.h"
#include "util/u_memory.h"
#include "vpu/exec/vp870_interp.h"

#define SKIPPED      77
#define NUM_PLANES   2
#define WINDOW_START 16
#define WINDOW_BYTES 150
#define NUM_REFUELS  2

static void *
read_or_exit(const char *path, size_t *size)
{
   char *data = os_read_file(path, size);

   if (!data) {
      perror(path);
      exit(1);
   }

   return data;
}

static struct vp870_program *
load_program(enum vp870_executor executor, const char *path)
{
   size_t size;
   char *text = read_or_exit(path, &size);
   struct vp870_diagnostic error;
   struct vp870_binary *binary = vp870_assemble(text, size, &error);
   struct vp870_program *program =
      binary ? vp870_program_create(executor, binary, path, &error) : NULL;

   if (!program) {
      fprintf(stderr, "%s: %s\n", path, error.text);
      exit(1);
   }

   free(binary);
   free(text);
   return program;
}

static bool
count_refuels(struct vp870_frame *frame)
{
   unsigned *refuels = frame->owner;

   return ++*refuels < NUM_REFUELS;
}

static void
prepare_registers(struct vp870_frame *frame)
{
   memset(frame->p, 0xa5, sizeof(*frame) - offsetof(struct vp870_frame, p));
   frame->p[VP870_P_ACTIVE] = 0x7ffe;
   frame->s[0] = 3;
   for (unsigned i = 0; i < VP870_LANES; i++)
      frame->v[0][i] = 100 + i;
}

static enum vp870_run_result
run_two_waves(struct vp870_program *program, struct vp870_frame *frame,
              enum vp870_wave_shape shape)
{
   const void *const words[] = {frame->uniforms + 2, frame->uniforms + 3,
                                frame->uniforms + 4, frame->uniforms + 5};
   struct vp870_fragment_wave waves[2] = {{
      .primitive = {words[0], words[1], words[2], words[3]},
      .tile_offset = {128, 32, 1024, 496},
      .x = {8, 100, 30, 2},
      .y = {20, 6, 50, 16382},
      .coverage = {0x1234, 0xffff, 0, 0x8001, 4, 5, 6, 0xf0f0},
   }};

   waves[1] = waves[0];
   for (unsigned quad = 0; quad < 4; quad++)
      waves[1].tile_offset[quad] += 2048;

   return vp870_program_run_fragments(program, frame, shape, waves, 2);
}

int
main(int argc, char **argv)
{
   enum vp870_executor executor = VP870_EXECUTOR_INTERP;

   if (argc < 6)
      return 1;

   vp870_interp_force_portable = !strncmp(argv[1], "portable", 8);
   if (!vp870_interp_force_portable &&
       !vp870_executor_from_name(argv[1], &executor))
      return 1;
   if (!vp870_executor_available(executor))
      return SKIPPED;

   size_t input_bytes;
   uint32_t *input = read_or_exit(argv[3], &input_bytes);
   const size_t output_bytes = 4 * strtoul(argv[4], NULL, 10);
   uint8_t *output = calloc(1, output_bytes + VP870_DESCRIPTOR_PADDING);
   struct vp870_program *program = load_program(executor, argv[5]);
   struct vp870_program *callee =
      argc > 6 ? load_program(executor, argv[6]) : NULL;

   static alignas(64) uint8_t window[256];
   static alignas(64) uint32_t tile[NUM_PLANES * VP870_TILE_PLANE_BYTES / 4];
   for (unsigned i = 0; i < ARRAY_SIZE(window); i++)
      window[i] = i;
   for (unsigned i = 0; i < ARRAY_SIZE(tile); i++)
      tile[i] = i;

   input_bytes -= VP870_DESCRIPTOR_PADDING;

   const struct vp870_descriptor descriptors[] = {
      {vp870_address(input), input_bytes},
      {vp870_address(output), output_bytes},
      {vp870_address(window + WINDOW_START), WINDOW_BYTES},
      {vp870_address(window), 0},
      {vp870_address(window + WINDOW_START), 3},
   };
   const vp870_program_handle subroutines[] = {0, vp870_address(callee)};
   const struct vp870_stage_state stage = {
      .uniforms = descriptors[0],
      .constants = {vp870_address(input + 1), input_bytes - 4},
      .descriptors = vp870_address(descriptors),
      .subroutines = vp870_address(subroutines),
      .num_descriptors = ARRAY_SIZE(descriptors),
      .num_subroutines = ARRAY_SIZE(subroutines),
   };
   struct vp870_frame *frame = vp870_frame_create();
   unsigned refuels = 0, barriers = 0;

   vp870_frame_bind(frame, &stage);
   frame->tile = (uint8_t *)tile;
   frame->num_planes = NUM_PLANES;
   frame->keep_going = count_refuels;
   frame->owner = &refuels;
   prepare_registers(frame);

   /* Hosts that cannot flush denormals run the portable build like this. */
   const uint64_t host_mode = vp870_float_mode_enter();
   if (!strcmp(argv[1], "portable-unflushed"))
      vp870_float_mode_leave(host_mode);

   const enum vp870_wave_shape shape =
      strcmp(argv[2], "packed") ? VP870_WAVE_BLOCK : VP870_WAVE_PACKED;
   enum vp870_run_result result;

   if (program->info.stage == VP870_STAGE_FRAGMENT) {
      result = run_two_waves(program, frame, shape);
   } else {
      while ((result = vp870_program_run(program, frame)) == VP870_RUN_BARRIER)
         barriers++;
   }

   if (executor != VP870_EXECUTOR_INTERP && !program->host[shape].entry) {
      fprintf(stderr, "the JIT left the program to the interpreter\n");
      return 1;
   }

   const uint32_t status[] = {result == VP870_RUN_STOPPED, barriers,
                              frame->sample_count};

   fwrite(status, sizeof(status), 1, stdout);
   fwrite(window, sizeof(window), 1, stdout);
   fwrite(tile, sizeof(tile), 1, stdout);
   fwrite(output, 1, output_bytes, stdout);

   vp870_frame_destroy(frame);
   vp870_program_destroy(callee);
   vp870_program_destroy(program);
   free(output);
   free(input);
   return 0;
}
