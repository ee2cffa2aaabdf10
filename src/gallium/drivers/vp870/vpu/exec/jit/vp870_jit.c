/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The JIT's passes in order, and the memory that their result runs from. */

#include <errno.h>
#include <inttypes.h>
#include <sys/mman.h>
#include <unistd.h>

#include "jit_regalloc.h"

#include "util/os_misc.h"
#include "util/u_call_once.h"
#include "util/u_debug.h"

static util_once_flag started = UTIL_ONCE_FLAG_INIT;
static bool permitted;
static uint64_t debug_flags;
static FILE *perf_map;

/* The pages are writable, then executable, and never both. */
static void *
map_executable(const void *bytes, size_t size)
{
   void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
   if (memory == MAP_FAILED)
      return NULL;

   memcpy(memory, bytes, size);
   if (mprotect(memory, size, PROT_READ | PROT_EXEC)) {
      /* A process can enter its sandbox after it has opened the driver. */
      if (errno != ENOMEM && p_atomic_xchg(&permitted, false))
         fputs(VP870_JIT_DENIED_MESSAGE, stderr);
      munmap(memory, size);
      return NULL;
   }
   return memory;
}

static void
start(void)
{
   static const struct debug_control flag_names[] = {
      {"host", JIT_DEBUG_HOST},
      {"perf", JIT_DEBUG_PERF},
      {"gather", JIT_DEBUG_GATHER},
      {"nogather", JIT_DEBUG_NO_GATHER},
      {NULL, 0},
   };
   const uint8_t probe = 0;
   void *memory = map_executable(&probe, 1);

   permitted = memory || errno == ENOMEM;
   if (memory)
      munmap(memory, 1);

   debug_flags = parse_debug_string(os_get_option("VP870_DEBUG"), flag_names);
   if (debug_flags & JIT_DEBUG_PERF) {
      char path[64];

      snprintf(path, sizeof(path), "/tmp/perf-%d.map", (int)getpid());
      perf_map = fopen(path, "ae");
   }
}

bool
vp870_jit_permitted(void)
{
   util_call_once(&started, start);
   return p_atomic_read(&permitted);
}

/* Names come from applications, and must not break the line. */
static void
print_name(FILE *out, const struct vp870_program *program,
           enum vp870_wave_shape shape)
{
   fprintf(out, "vp870:%s:", vp870_stage_names[program->info.stage]);
   for (const char *c = program->name; c && *c; c++)
      fputc(*c >= ' ' && *c <= '~' ? *c : '?', out);
   fputs(shape == VP870_WAVE_PACKED ? ":packed\n" : "\n", out);
}

static void
announce(const struct vp870_program *program, enum vp870_wave_shape shape,
         const struct jit_image *image)
{
   if (perf_map) {
      flockfile(perf_map);
      fprintf(perf_map, "%" PRIxPTR " %zx ",
              (uintptr_t)image->bytes + image->entry,
              image->size - image->entry);
      print_name(perf_map, program, shape);
      fflush(perf_map);
      funlockfile(perf_map);
   }

   if (debug_flags & JIT_DEBUG_HOST) {
      flockfile(stderr);
      print_name(stderr, program, shape);
      jit_target_print(stderr, image);
      funlockfile(stderr);
   }
}

static bool
generate(void *mem_ctx, const struct vp870_program *program,
         enum vp870_wave_shape shape, bool thrifty, struct jit_image *image)
{
   struct jit_compiler *c =
      jit_target_create(mem_ctx, program, shape, debug_flags);
   struct jit_allocation allocation;

   c->ir.thrifty = thrifty;

   jit_translate(c);
   jit_remove_dead_code(&c->ir);
   jit_target_combine(c);
   if (c->num_parts > 1)
      jit_schedule_parts(&c->ir, util_bitcount64(c->allocatable[JIT_VECTOR]));

   if (!jit_allocate(c, &allocation))
      return false;

   *image = jit_target_emit(c, &allocation);
   return true;
}

struct job {
   const struct vp870_program *program;
   enum vp870_wave_shape shape;
   struct jit_image image;
   uint8_t *memory;
};

static bool
generate_and_map(void *arena, void *data)
{
   struct job *job = data;

   if (generate(arena, job->program, job->shape, false, &job->image) ||
       generate(arena, job->program, job->shape, true, &job->image))
      job->memory = map_executable(job->image.bytes, job->image.size);
   return job->memory;
}

bool
vp870_jit_compile(const struct vp870_program *program,
                  enum vp870_wave_shape shape, struct vp870_host_code *code)
{
   struct job job = {.program = program, .shape = shape};

   if (!vp870_jit_permitted() || !vp870_arena_run(generate_and_map, &job))
      return false;

   job.image.bytes = job.memory;
   announce(program, shape, &job.image);
   *code = (struct vp870_host_code){
      .entry = (vp870_host_function)(job.memory + job.image.entry),
      .memory = job.memory,
      .size = job.image.size,
   };
   return true;
}

void
vp870_jit_release(struct vp870_host_code *code)
{
   if (code->memory)
      munmap(code->memory, code->size);
   *code = (struct vp870_host_code){0};
}
