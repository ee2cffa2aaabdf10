/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Stands in for the C library's allocator, and tells our allocations from
 * Mesa's by the stack.
 */

#include "refusal.h"

#include <dlfcn.h>
#include <errno.h>
#include <execinfo.h>
#include <link.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include "rig.h"

#define MAX_RANGES    (1 << 14)
#define STACK_DEPTH   10
#define CALLER_DEPTH  3
#define CALLER_SLOTS  (1 << 16)
#define CHILD_SECONDS 120

/* A helper, such as ralloc, allocates for its caller and passes failure on. */
enum owner {
   MESA = 'm',
   HELPER = 'h',
   OURS = 'o'
};

struct range {
   uintptr_t start, end;
   char owner;
};

static struct range ranges[MAX_RANGES];
static size_t num_ranges;
static uintptr_t library_base;
static unsigned times_refused[CALLER_SLOTS], limit, refused, failed;
static bool is_watching, is_child;

static int
compare_to_range(const void *address, const void *element)
{
   const struct range *range = element;
   const uintptr_t offset = (uintptr_t)address - library_base;

   return offset < range->start ? -1 : offset >= range->end;
}

static enum owner
owner_of(const char *return_address)
{
   const struct range *range = bsearch(return_address - 1, ranges, num_ranges,
                                       sizeof(*range), compare_to_range);

   return range ? range->owner : MESA;
}

/* The allocation's first frame in our code, or -1 if it is not ours. Frames
 * before the library are this file's, strdup()'s and operator new's.
 */
static int
find_our_frame(void **stack, int depth)
{
   for (int i = 0; i < depth; i++) {
      if ((uintptr_t)stack[i] - library_base >= ranges[num_ranges - 1].end)
         continue;
      if (owner_of(stack[i]) != HELPER)
         return owner_of(stack[i]) == OURS ? i : -1;
   }
   return -1;
}

static bool
fork_and_judge(void **stack, int depth)
{
   /* The driver's fork handlers would wait for the call that we are in. */
   const pid_t child = _Fork();
   int status;

   if (child == 0) {
      alarm(CHILD_SECONDS);
      return true;
   }

   CHECK(child > 0 && waitpid(child, &status, 0) == child);
   refused++;
   if (status) {
      failed++;
      printf("status %#x after a refusal at", status);
      for (int i = 0; i < depth; i++)
         printf(" %#lx", (uintptr_t)stack[i] - 1 - library_base);
      printf("\n");
      fflush(stdout);
   }
   return false;
}

static bool
refuses(void)
{
   void *stack[STACK_DEPTH];

   if (!is_watching)
      return false;

   is_watching = false;

   const int depth = backtrace(stack, STACK_DEPTH);
   const int ours = find_our_frame(stack, depth);
   uintptr_t caller = 0;

   for (int i = 0; ours >= 0 && i < depth && i < ours + CALLER_DEPTH; i++)
      caller = caller * 31 + (uintptr_t)stack[i];
   if (caller && times_refused[caller % CALLER_SLOTS]++ < limit)
      is_child = fork_and_judge(stack + ours, depth - ours);

   is_watching = !is_child;
   if (is_child)
      errno = ENOMEM;
   return is_child;
}

/* NOLINTBEGIN: these are the C library's names and types. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *old, size_t size);
void *__libc_memalign(size_t alignment, size_t size);

void *
malloc(size_t size)
{
   return refuses() ? NULL : __libc_malloc(size);
}

void *
calloc(size_t count, size_t size)
{
   return refuses() ? NULL : __libc_calloc(count, size);
}

void *
realloc(void *old, size_t size)
{
   return size && refuses() ? NULL : __libc_realloc(old, size);
}

void *
aligned_alloc(size_t alignment, size_t size)
{
   return refuses() ? NULL : __libc_memalign(alignment, size);
}

int
posix_memalign(void **memory, size_t alignment, size_t size)
{
   void *block = aligned_alloc(alignment, size);

   if (block)
      *memory = block;
   return block ? 0 : ENOMEM;
}

/* Meson's large-file setting makes this mmap64(), as in the driver. */
void *
mmap(void *address, size_t size, int access, int flags, int fd, off_t offset)
{
   return refuses() ? MAP_FAILED
                    : (void *)syscall(SYS_mmap, address, size, access, flags,
                                      fd, offset);
}

/* A child would have none of the other threads. */
int
pthread_create(pthread_t *thread, const pthread_attr_t *attributes,
               void *(*run)(void *), void *data)
{
   return EAGAIN;
}
/* NOLINTEND */

void
refusal_begin(const char *library, unsigned times_for_each_caller)
{
   void *handle = dlopen(library, RTLD_NOW);
   const struct link_map *map;
   char line[64], *next;

   CHECK(handle && !dlinfo(handle, RTLD_DI_LINKMAP, (void *)&map));
   library_base = map->l_addr;
   limit = times_for_each_caller;

   while (fgets(line, sizeof(line), stdin)) {
      CHECK(num_ranges < MAX_RANGES);

      struct range *range = &ranges[num_ranges++];

      range->owner = line[0];
      range->start = strtoul(line + 1, &next, 10);
      range->end = strtoul(next, NULL, 10);
   }
   CHECK(num_ranges);
   is_watching = true;
}

bool
refusal_in_child(void)
{
   return is_child;
}

bool
refusal_end(void)
{
   is_watching = false;
   printf("%u of %u refusals went wrong\n", failed, refused);
   return !failed;
}
