/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Runs the front end's steps in order: decode, parse and check, link.
 */

#include <stdlib.h>

#include "lexer.h"
#include "link.h"
#include "parser.h"

struct request {
   struct gl2_translation *translation;
   const struct gl2_input *inputs;
   unsigned count;
   bool links;
   bool open_ended;
};

static void
run_steps(void *data)
{
   const struct request *request = data;
   struct gl2_translation *translation = request->translation;
   struct gl2_job *job = &translation->job;
   bool *has_stage = translation->interface.has_stage;

   for (unsigned i = 0; i < request->count; i++) {
      enum gl2_stage stage = request->inputs[i].stage;
      struct gl2_module *module = &translation->modules[stage];
      const struct gl2_source *source = gl2_decode(job, &request->inputs[i]);

      if (!has_stage[stage])
         module->start.source = source;
      has_stage[stage] = true;
      module->stage = stage;
      gl2_parse(job, module, source);
   }

   for (unsigned stage = 0; stage < GL2_STAGES; stage++) {
      if (has_stage[stage])
         gl2_link_stage(job, &translation->modules[stage], !request->links);
   }
   if (request->links)
      gl2_link_program(translation, request->open_ended);
}

static struct gl2_translation *
translate(struct request request)
{
   struct gl2_translation *translation = calloc(1, sizeof(*translation));
   if (!translation)
      return NULL;

   request.translation = translation;
   translation->ok = gl2_job_run(&translation->job, run_steps, &request);
   if (translation->job.out_of_memory) {
      gl2_translation_free(translation);
      return NULL;
   }
   return translation;
}

struct gl2_translation *
gl2_compile(const struct gl2_input *input)
{
   return translate((struct request){.inputs = input, .count = 1});
}

struct gl2_translation *
gl2_link(const struct gl2_input *inputs, unsigned count, bool open_ended)
{
   return translate((struct request){.inputs = inputs,
                                     .count = count,
                                     .links = true,
                                     .open_ended = open_ended});
}

void
gl2_translation_free(struct gl2_translation *translation)
{
   if (translation)
      gl2_job_finish(&translation->job);
   free(translation);
}

bool
gl2_translation_ok(const struct gl2_translation *translation)
{
   return translation->ok;
}

const char *
gl2_translation_log(const struct gl2_translation *translation)
{
   return gl2_string(&translation->job.log);
}

const struct gl2_interface *
gl2_translation_interface(const struct gl2_translation *translation)
{
   return &translation->interface;
}
