/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Ties the GL2 API to Mesa's contexts: their lifetime, their sharing, and the
 * moment before a draw.
 */

#include <pthread.h>

#include "main/blend.h"
#include "main/errors.h"
#include "main/glthread.h"
#include "pipe/p_state.h"
#include "state_tracker/st_cb_bitmap.h"
#include "util/simple_mtx.h"
#include "util/u_atomic.h"
#include "util/u_call_once.h"

#include "bridge.h"
#include "hooks.h"

struct gl2_share {
   simple_mtx_t lock;
   unsigned contexts;
};

/* The list stands in for a field of gl_context, to keep Mesa's patch small. */
static simple_mtx_t bridges_lock = SIMPLE_MTX_INITIALIZER;
static struct list_head bridges = {&bridges, &bridges};

/* While this is 0, a hook costs one load. */
static unsigned active_count;

void (*gl2_hook_get_proc_address(const char *name))(void)
{
   return gl2_find_entry_point(name);
}

const char *
gl2_hook_extension(const struct gl_context *ctx, unsigned index)
{
   static const char *const names[] = {
      "GL_GL2_fragment_shader",
      "GL_GL2_shader_objects",
      "GL_GL2_vertex_shader",
   };
   bool supported =
      _mesa_is_desktop_gl_compat(ctx) && ctx->Const.GLSLVersionCompat >= 330;

   return supported && index < ARRAY_SIZE(names) ? names[index] : NULL;
}

static struct gl2_bridge *
look_up(const struct gl_context *ctx)
{
   struct gl2_bridge *found = NULL;

   simple_mtx_lock(&bridges_lock);
   list_for_each_entry (struct gl2_bridge, bridge, &bridges, link) {
      if (bridge->ctx == ctx)
         found = bridge;
   }
   simple_mtx_unlock(&bridges_lock);
   return found;
}

struct gl2_bridge *
gl2_find_bridge(const struct gl_context *ctx)
{
   struct gl2_bridge *bridge =
      p_atomic_read(&active_count) ? look_up(ctx) : NULL;
   return bridge && bridge->active ? bridge : NULL;
}

static bool
join_share_group(struct gl2_bridge *bridge)
{
   list_for_each_entry (struct gl2_bridge, other, &bridges, link) {
      if (other->ctx->Shared == bridge->ctx->Shared) {
         bridge->share = other->share;
         bridge->api.group = other->api.group;
         return true;
      }
   }

   bridge->share = calloc(1, sizeof(*bridge->share));
   bridge->api.group = bridge->share ? gl2_group_create() : NULL;
   if (!bridge->api.group) {
      free(bridge->share);
      return false;
   }
   simple_mtx_init(&bridge->share->lock, mtx_plain);
   return true;
}

static void
lock_bridges(void)
{
   simple_mtx_lock(&bridges_lock);
}

static void
unlock_bridges(void)
{
   simple_mtx_unlock(&bridges_lock);
}

/* A thread that draws takes the lock, and the child needs it for a context. */
static void
watch_forks(void)
{
   pthread_atfork(lock_bridges, unlock_bridges, unlock_bridges);
}

bool
gl2_hook_create_context(struct gl_context *ctx)
{
   static util_once_flag once = UTIL_ONCE_FLAG_INIT;

   if (!gl2_hook_extension(ctx, 0))
      return true;

   util_call_once(&once, watch_forks);

   struct gl2_bridge *bridge = calloc(1, sizeof(*bridge));
   if (!bridge)
      return false;
   bridge->ctx = ctx;

   simple_mtx_lock(&bridges_lock);
   bool joined = join_share_group(bridge);
   if (joined) {
      bridge->share->contexts++;
      list_add(&bridge->link, &bridges);
   }
   simple_mtx_unlock(&bridges_lock);

   if (joined)
      gl2_wrap_queries(ctx->Dispatch.OutsideBeginEnd);
   else
      free(bridge);
   return joined;
}

void
gl2_hook_destroy_context(struct gl_context *ctx)
{
   struct gl2_bridge *bridge = look_up(ctx);
   if (!bridge)
      return;

   struct gl2_share *share = bridge->share;
   simple_mtx_lock(&share->lock);
   gl2_context_release(&bridge->api);
   simple_mtx_unlock(&share->lock);

   simple_mtx_lock(&bridges_lock);
   list_del(&bridge->link);
   bool was_last = --share->contexts == 0;
   simple_mtx_unlock(&bridges_lock);

   if (was_last) {
      gl2_group_destroy(bridge->api.group);
      simple_mtx_destroy(&share->lock);
      free(share);
   }
   if (bridge->active)
      p_atomic_dec(&active_count);
   free(bridge);
}

static void
begin_call(struct gl2_bridge *bridge, const char *function)
{
   const struct gl_shader_program *program = bridge->ctx->Shader.ActiveProgram;

   simple_mtx_lock(&bridge->share->lock);
   bridge->function = function;
   gl2_context_follow(&bridge->api, program ? program->Name : 0);
}

/* The lock goes first, as a debug callback may call back into the API. */
static void
end_call(struct gl2_bridge *bridge)
{
   const char *function = bridge->function;
   GLenum error = bridge->api.error;

   bridge->api.error = GL_NO_ERROR;
   bridge->function = NULL;
   simple_mtx_unlock(&bridge->share->lock);

   if (error != GL_NO_ERROR) {
      _mesa_error(bridge->ctx, error, "gl%sGL2(%s)", function,
                  bridge->api.error_reason);
   }
}

struct gl2_context *
gl2_host_enter(const char *function)
{
   GET_CURRENT_CONTEXT(ctx);
   if (!ctx)
      return NULL;

   /* These calls bypass the dispatch table, and so the thread behind it. */
   if (ctx->GLThread.enabled)
      _mesa_glthread_disable(ctx);

   struct gl2_bridge *bridge = look_up(ctx);
   if (!bridge || _mesa_inside_begin_end(ctx)) {
      _mesa_error(
         ctx, GL_INVALID_OPERATION, "gl%sGL2(%s)", function,
         bridge ? "inside glBegin and glEnd" : "not a compatibility context");
      return NULL;
   }

   if (!bridge->active) {
      bridge->active = true;
      p_atomic_inc(&active_count);
      gl2_wrap_drawing(ctx->Dispatch.OutsideBeginEnd);
   }

   /* What is queued is drawn as things stand, and the next draw looks again. */
   FLUSH_VERTICES(ctx, 0, 0);
   st_flush_bitmap_cache(ctx->st);
   ctx->NewState |= _NEW_PROGRAM_CONSTANTS;

   begin_call(bridge, function);
   return &bridge->api;
}

void
gl2_host_leave(struct gl2_context *context)
{
   end_call(container_of(context, struct gl2_bridge, api));
}

void
gl2_hook_update_state(struct gl_context *ctx)
{
   struct gl2_bridge *bridge = gl2_find_bridge(ctx);
   if (!bridge || bridge->function)
      return;

   /* Mesa may be part-way through flushing its vertices. Any that are queued
    * came after the last change of state, so they need no flush of ours.
    */
   GLbitfield need_flush = ctx->Driver.NeedFlush;
   ctx->Driver.NeedFlush = 0;
   begin_call(bridge, "UseProgramObject");
   gl2_context_prepare_draw(&bridge->api);
   end_call(bridge);
   ctx->Driver.NeedFlush = need_flush;

   bool clamped = ctx->Light._ClampVertexColor;
   _mesa_update_clamp_vertex_color(ctx, ctx->DrawBuffer);
   if (ctx->Light._ClampVertexColor != clamped)
      ctx->NewState |= _NEW_LIGHT_STATE;
}

const struct gl2_interface *
gl2_program_in_use(const struct gl_context *ctx)
{
   const struct gl2_bridge *bridge = gl2_find_bridge(ctx);
   return bridge ? gl2_context_interface(&bridge->api) : NULL;
}

bool
gl2_hook_has_vertex_shader(const struct gl_context *ctx)
{
   const struct gl2_interface *program = gl2_program_in_use(ctx);
   return program && program->has_stage[GL2_VERTEX];
}

/* The draft predates the two enables that GLSL has for these. */
void
gl2_hook_rasterizer(const struct gl_context *ctx,
                    struct pipe_rasterizer_state *rasterizer)
{
   if (!gl2_hook_has_vertex_shader(ctx))
      return;

   rasterizer->light_twoside = ctx->Light.Model.TwoSide;
   rasterizer->point_size_per_vertex =
      gl2_program_in_use(ctx)->writes_point_size;
}
