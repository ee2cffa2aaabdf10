/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Queries and conditional rendering.
 *
 * An occlusion query has a counter of its own, which costs draws no barrier.
 * The others take a snapshot of the clock or of the context's running totals at
 * each end.
 */

#include "vp870_inspect.h"

union snapshot {
   uint64_t value;
   struct vp870_statistics statistics;
};

struct pipe_query {
   enum pipe_query_type type;
   unsigned index;
   struct vp870_memory *memory; /* two snapshots, new at each use */
   bool is_open;
};

static bool
counts_samples(const struct pipe_query *query)
{
   return query->type == PIPE_QUERY_OCCLUSION_COUNTER ||
          query->type == PIPE_QUERY_OCCLUSION_PREDICATE ||
          query->type == PIPE_QUERY_OCCLUSION_PREDICATE_CONSERVATIVE;
}

static bool
reads_clock(const struct pipe_query *query)
{
   return query->type == PIPE_QUERY_TIMESTAMP ||
          query->type == PIPE_QUERY_TIME_ELAPSED ||
          query->type == PIPE_QUERY_GPU_FINISHED;
}

static bool
is_boolean(const struct pipe_query *query)
{
   return query->type == PIPE_QUERY_OCCLUSION_PREDICATE ||
          query->type == PIPE_QUERY_OCCLUSION_PREDICATE_CONSERVATIVE ||
          query->type == PIPE_QUERY_SO_OVERFLOW_PREDICATE ||
          query->type == PIPE_QUERY_SO_OVERFLOW_ANY_PREDICATE ||
          query->type == PIPE_QUERY_GPU_FINISHED;
}

static uint64_t
use_counter(struct vp870_context *ctx, struct vp870_batch *batch,
            struct vp870_memory *counter)
{
   if (!counter || ctx->queries_paused)
      return 0;

   vp870_batch_use(batch, &counter->object, VP870_WRITE);
   return vp870_address(counter->data);
}

uint64_t
vp870_use_sample_counter(struct vp870_context *ctx, struct vp870_batch *batch)
{
   return use_counter(ctx, batch, ctx->sample_counter);
}

uint64_t
vp870_use_statistics(struct vp870_context *ctx, struct vp870_batch *batch)
{
   return use_counter(ctx, batch,
                      ctx->open_statistics_queries ? ctx->statistics : NULL);
}

static void
take_snapshot(struct vp870_context *ctx, struct pipe_query *query,
              unsigned which)
{
   struct vp870_batch *batch = vp870_batch_reserve(ctx, 0);
   if (!batch)
      return;

   const uint64_t dst =
      vp870_address(query->memory->data + which * sizeof(union snapshot));

   /* Even a query that saw no draw becomes available in its turn. */
   vp870_batch_use(batch, &query->memory->object, VP870_WRITE);

   if (reads_clock(query)) {
      vp870_emit(batch, timestamp, TIMESTAMP, .dst = dst);
   } else if (!counts_samples(query)) {
      vp870_batch_use(batch, &ctx->statistics->object, VP870_READ);
      vp870_emit(batch, copy, COPY, .dst = {.base = dst, .pixel_bytes = 1},
                 .src = {.base = vp870_address(ctx->statistics->data),
                         .pixel_bytes = 1},
                 .width = sizeof(struct vp870_statistics), .height = 1,
                 .layers = 1, .samples = 1);
   }
}

static struct pipe_query *
create_query(struct pipe_context *pctx, unsigned type, unsigned index)
{
   struct pipe_query *query = malloc(sizeof(*query));

   if (query)
      *query = (struct pipe_query){.type = type, .index = index};
   return query;
}

static bool
renew_memory(struct pipe_query *query)
{
   vp870_memory_unref(query->memory);
   query->memory = vp870_memory_create(2 * sizeof(union snapshot), true);
   return query->memory;
}

static bool
begin_query(struct pipe_context *pctx, struct pipe_query *query)
{
   struct vp870_context *ctx = vp870_context(pctx);
   const bool uses_statistics = !counts_samples(query) && !reads_clock(query);

   if (uses_statistics && !ctx->statistics)
      ctx->statistics = vp870_memory_create(sizeof(union snapshot), true);
   if ((uses_statistics && !ctx->statistics) || !renew_memory(query))
      return false;

   if (counts_samples(query))
      ctx->sample_counter = query->memory;
   else
      take_snapshot(ctx, query, 0);

   query->is_open = true;
   ctx->open_statistics_queries += uses_statistics;
   vp870_counter_toggled(ctx, query->type, 1);
   ctx->dirty |= VP870_DIRTY_QUERIES;
   return true;
}

static void
stop_counting(struct vp870_context *ctx, struct pipe_query *query)
{
   if (!query->is_open)
      return;

   if (ctx->sample_counter == query->memory)
      ctx->sample_counter = NULL;
   if (!counts_samples(query) && !reads_clock(query))
      ctx->open_statistics_queries--;

   vp870_counter_toggled(ctx, query->type, -1);
   query->is_open = false;
   ctx->dirty |= VP870_DIRTY_QUERIES;
}

static bool
end_query(struct pipe_context *pctx, struct pipe_query *query)
{
   struct vp870_context *ctx = vp870_context(pctx);

   /* Some clock queries have no beginning. */
   if (!query->is_open && !(reads_clock(query) && renew_memory(query)))
      return false;

   take_snapshot(ctx, query, 1);
   stop_counting(ctx, query);
   return true;
}

static void
destroy_query(struct pipe_context *pctx, struct pipe_query *query)
{
   struct vp870_context *ctx = vp870_context(pctx);

   if (ctx->condition.query == query)
      ctx->condition.query = NULL;

   stop_counting(ctx, query);
   vp870_memory_unref(query->memory);
   free(query);
}

/* Word `index` of the result; only the pipeline statistics have several. */
static uint64_t
result_word(const struct pipe_query *query, unsigned index)
{
   if (!query->memory)
      return 0;

   const union snapshot *begin = (const union snapshot *)query->memory->data;
   const union snapshot *end = begin + 1;
   const unsigned stream = query->index % VP870_MAX_STREAMS;
   uint64_t lost = 0;

#define CHANGE(field) (end->statistics.field - begin->statistics.field)
   switch (query->type) {
   case PIPE_QUERY_OCCLUSION_COUNTER:
      return begin->value;
   case PIPE_QUERY_OCCLUSION_PREDICATE:
   case PIPE_QUERY_OCCLUSION_PREDICATE_CONSERVATIVE:
      return begin->value != 0;
   case PIPE_QUERY_TIMESTAMP:
      return end->value;
   case PIPE_QUERY_TIME_ELAPSED:
      return end->value - begin->value;
   case PIPE_QUERY_PRIMITIVES_GENERATED:
      return CHANGE(generated[stream]);
   case PIPE_QUERY_PRIMITIVES_EMITTED:
      return CHANGE(xfb_written[stream]);
   case PIPE_QUERY_SO_OVERFLOW_PREDICATE:
      return CHANGE(xfb_needed[stream]) != CHANGE(xfb_written[stream]);
   case PIPE_QUERY_SO_OVERFLOW_ANY_PREDICATE:
      for (unsigned i = 0; i < VP870_MAX_STREAMS; i++)
         lost += CHANGE(xfb_needed[i]) - CHANGE(xfb_written[i]);
      return lost != 0;
   case PIPE_QUERY_PIPELINE_STATISTICS:
      return ((const uint64_t *)end)[index] - ((const uint64_t *)begin)[index];
   default:
      return query->type == PIPE_QUERY_GPU_FINISHED;
   }
#undef CHANGE
}

static bool
is_ready(struct vp870_context *ctx, struct pipe_query *query, bool wait)
{
   if (!query->memory)
      return true;

   const struct vp870_usage *writes = &query->memory->object.writes;

   if (wait)
      vp870_wait_for(ctx, writes);
   else if (vp870_is_busy(ctx, writes))
      vp870_submit(ctx, VP870_SUBMIT_FLUSH);

   return !vp870_is_busy(ctx, writes);
}

static bool
get_query_result(struct pipe_context *pctx, struct pipe_query *query, bool wait,
                 union pipe_query_result *result)
{
   if (!is_ready(vp870_context(pctx), query, wait))
      return false;

   if (query->type == PIPE_QUERY_PIPELINE_STATISTICS) {
      memset(&result->pipeline_statistics, 0,
             sizeof(result->pipeline_statistics));
      for (unsigned i = 0; i <= PIPE_STAT_QUERY_CS_INVOCATIONS; i++)
         result->pipeline_statistics.counters[i] = result_word(query, i);
   } else if (query->type >= PIPE_QUERY_DRIVER_SPECIFIC && query->memory) {
      const union snapshot *ends = (const union snapshot *)query->memory->data;

      vp870_counter_result(query->type, &ends[0].statistics,
                           &ends[1].statistics, result);
   } else if (is_boolean(query)) {
      result->b = result_word(query, 0);
   } else {
      result->u64 = result_word(query, 0);
   }

   return true;
}

/* Waiting is always allowed, and makes every result available. */
static void
get_query_result_resource(struct pipe_context *pctx, struct pipe_query *query,
                          enum pipe_query_flags flags,
                          enum pipe_query_value_type type, int index,
                          struct pipe_resource *buffer, unsigned offset)
{
   is_ready(vp870_context(pctx), query, true);

   const uint64_t value = index < 0 ? 1 : result_word(query, index);

   if (type == PIPE_QUERY_TYPE_I64 || type == PIPE_QUERY_TYPE_U64) {
      pipe_buffer_write(pctx, buffer, offset, sizeof(value), &value);
   } else {
      const uint32_t clamped =
         MIN2(value, type == PIPE_QUERY_TYPE_I32 ? INT32_MAX : UINT32_MAX);

      pipe_buffer_write(pctx, buffer, offset, sizeof(clamped), &clamped);
   }
}

static void
set_active_query_state(struct pipe_context *pctx, bool active)
{
   vp870_context(pctx)->queries_paused = !active;
   vp870_context(pctx)->dirty |= VP870_DIRTY_QUERIES;
}

static void
render_condition(struct pipe_context *pctx, struct pipe_query *query,
                 bool skip_on, enum pipe_render_cond_flag mode)
{
   vp870_context(pctx)->condition =
      (struct vp870_render_condition){query, skip_on, mode};
}

/* This waits in every mode, so that the picture does not depend on timing. */
bool
vp870_condition_passes(struct vp870_context *ctx)
{
   struct pipe_query *query = ctx->condition.query;

   if (likely(!query))
      return true;

   is_ready(ctx, query, true);
   return (result_word(query, 0) != 0) != ctx->condition.skip_on;
}

void
vp870_context_init_queries(struct pipe_context *pctx)
{
   pctx->create_query = create_query;
   pctx->destroy_query = destroy_query;
   pctx->begin_query = begin_query;
   pctx->end_query = end_query;
   pctx->get_query_result = get_query_result;
   pctx->get_query_result_resource = get_query_result_resource;
   pctx->set_active_query_state = set_active_query_state;
   pctx->render_condition = render_condition;
}
