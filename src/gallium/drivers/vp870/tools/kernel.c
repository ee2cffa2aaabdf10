/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* vp870-kernel: runs a compute program on files, with no GL. */

#include <string.h>

#include "tools/tool.h"
#include "util/os_time.h"
#include "util/u_math.h"
#include "vpu/exec/vp870_exec.h"
#include "vpu/vp870_vpu.h"

#define MAX_BUFFERS    32
#define MAX_GROUP_SIZE 1024
#define MAX_SHARED     65536

struct job {
   struct vp870_packet_dispatch packet;
   struct vp870_stage_state stage;
   struct vp870_descriptor buffers[MAX_BUFFERS];
   struct {
      const char *path;
      bool prints;
   } results[MAX_BUFFERS];
};

static struct vp870_descriptor
zeros(size_t size)
{
   if (size > VP870_DESCRIPTOR_MAX_SIZE)
      tool_fail("a buffer has at most %u bytes", VP870_DESCRIPTOR_MAX_SIZE);

   void *memory = tool_allocated(calloc(1, size + VP870_DESCRIPTOR_PADDING));

   return (struct vp870_descriptor){vp870_address(memory), size};
}

static struct vp870_descriptor
from_file(const char *path)
{
   size_t size;
   void *data = tool_read_file(path, &size);
   const struct vp870_descriptor buffer = zeros(size);

   memcpy(vp870_pointer(buffer.base), data, size);
   free(data);
   return buffer;
}

static void
add_buffer(struct job *job, struct vp870_descriptor buffer)
{
   if (job->stage.num_descriptors == MAX_BUFFERS)
      tool_usage_error("there can be %u buffers at most", MAX_BUFFERS);

   job->buffers[job->stage.num_descriptors++] = buffer;
}

static unsigned
last_buffer(const struct job *job, const char *option)
{
   if (!job->stage.num_descriptors)
      tool_usage_error("%s must follow a --buffer or --zeros", option);

   return job->stage.num_descriptors - 1;
}

static void
parse_options(int argc, char **argv, struct job *job)
{
   static const struct option options[] = {
      {"buffer", required_argument, NULL, 'b'},
      {"zeros", required_argument, NULL, 'z'},
      {"output", required_argument, NULL, 'o'},
      {"print", no_argument, NULL, 'p'},
      {"constants", required_argument, NULL, 'c'},
      {"groups", required_argument, NULL, 'g'},
      {"group-size", required_argument, NULL, 'G'},
      {"shared", required_argument, NULL, 'S'},
      TOOL_END_OPTIONS,
   };
   uint32_t size, *group_size = job->packet.group_size;

   for (int code; (code = tool_next_option(argc, argv, options)) != -1;) {
      if (code == 'b') {
         add_buffer(job, from_file(optarg));
      } else if (code == 'z') {
         tool_parse_numbers("--zeros", optarg, 0, VP870_DESCRIPTOR_MAX_SIZE,
                            &size, 1, 1);
         add_buffer(job, zeros(size));
      } else if (code == 'o') {
         job->results[last_buffer(job, "--output")].path = optarg;
      } else if (code == 'p') {
         job->results[last_buffer(job, "--print")].prints = true;
      } else if (code == 'c') {
         job->stage.constants = from_file(optarg);
      } else if (code == 'g') {
         tool_parse_numbers("--groups", optarg, 1, UINT16_MAX,
                            job->packet.groups, 1, 3);
      } else if (code == 'G') {
         tool_parse_numbers("--group-size", optarg, 1, MAX_GROUP_SIZE,
                            group_size, 1, 3);
      } else {
         tool_parse_numbers("--shared", optarg, 0, MAX_SHARED,
                            &job->packet.shared_bytes, 1, 1);
      }
   }

   if (group_size[0] * group_size[1] * group_size[2] > MAX_GROUP_SIZE)
      tool_usage_error("a group has at most %u invocations", MAX_GROUP_SIZE);
}

static void
check_needs(const char *path, const struct vp870_stage_state *stage)
{
   const struct vp870_program_info *info =
      vp870_program_info(vp870_pointer(stage->program));

   if (info->stage != VP870_STAGE_COMPUTE)
      tool_fail("%s is a %s program, not a compute one", path,
                vp870_stage_names[info->stage]);
   if (info->uniform_words)
      tool_fail("%s reads the u file, which only the driver fills; use c",
                path);
   if (info->constant_words > stage->constants.size / 4)
      tool_fail("%s reads c%u, which --constants does not give", path,
                info->constant_words - 1);
   if (info->num_descriptors > stage->num_descriptors) {
      tool_fail("%s uses descriptor %u, which no --buffer or --zeros gives",
                path, info->num_descriptors + VP870_DESC_FIRST_BOUND - 1);
   }
}

static void
print_words(unsigned index, struct vp870_descriptor buffer)
{
   const uint32_t *words = vp870_pointer(buffer.base);

   printf("descriptor %u:\n", VP870_DESC_FIRST_BOUND + index);
   for (uint32_t i = 0; i < DIV_ROUND_UP(buffer.size, 4); i++)
      printf("%6u: 0x%08x %11d %g\n", 4 * i, words[i], (int32_t)words[i],
             uif(words[i]));
}

int
main(int argc, char **argv)
{
   static struct job job = {
      .packet.header = {VP870_PACKET_DISPATCH, sizeof(job.packet)},
      .packet.groups = {1, 1, 1},
      .packet.group_size = {VP870_LANES, 1, 1},
   };

   job.packet.stage = vp870_address(&job.stage);
   job.stage.descriptors = vp870_address(job.buffers);
   job.stage.uniforms = job.stage.constants = vp870_empty_descriptor();
   job.stage.has_side_effects = true;
   parse_options(argc, argv, &job);

   const char *path = tool_only_argument(argc, argv, "kernel");
   struct vp870_binary *binary =
      tool_read_program(path, TOOL_TEXT | TOOL_BINARY);
   struct vp870_vpu *vpu = tool_allocated(vp870_vpu_acquire());
   uint32_t fault = VP870_FAULT_NONE;

   job.stage.program = vp870_vpu_program_create(vpu, binary, path);
   check_needs(path, tool_allocated(job.stage.program ? &job.stage : NULL));

   const uint64_t fence = vp870_vpu_submit(vpu, &job.packet, sizeof(job.packet),
                                           &fault, VP870_SUBMIT_WAIT_FOLLOWS);

   vp870_vpu_wait(vpu, fence, OS_TIMEOUT_INFINITE);
   if (fault)
      tool_fail("%s: %s", path, tool_fault_text(fault));

   for (unsigned i = 0; i < job.stage.num_descriptors; i++) {
      if (job.results[i].prints)
         print_words(i, job.buffers[i]);
      if (job.results[i].path)
         tool_write_file(job.results[i].path,
                         vp870_pointer(job.buffers[i].base),
                         job.buffers[i].size);
   }

   vp870_vpu_program_destroy(vpu, job.stage.program);
   vp870_vpu_release(vpu);
   free(binary);
   return tool_finish(0);
}
