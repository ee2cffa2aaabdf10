/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

#include "vp870_screen.h"

#include "compiler/vp870_compiler.h"
#include "util/disk_cache.h"
#include "util/u_helpers.h"
#include "util/u_screen.h"
#include "util/u_transfer_helper.h"
#include "vp870_locks.h"
#include "vp870_public.h"

#include "frontend/sw_winsys.h"

/* With Mesa's version, this names program binaries and the disk cache. Both
 * hold NIR from before our compiler, so they outlive a release. Raise it when
 * the NIR options, the caps or a patch to Mesa change what that NIR means.
 */
#define PROGRAM_FORMAT 1

static const char *
get_name(struct pipe_screen *pscreen)
{
   return vp870_screen(pscreen)->name;
}

static const char *
get_vendor(struct pipe_screen *pscreen)
{
   return "Mesa";
}

static void
get_uuid(struct pipe_screen *pscreen, char *uuid)
{
   memset(uuid, 0, PIPE_UUID_SIZE);
   strcpy(uuid, "vp870");
}

static const void *
get_compiler_options(struct pipe_screen *pscreen, enum pipe_shader_ir ir,
                     enum pipe_shader_type stage)
{
   return &vp870_nir_options;
}

static struct disk_cache *
get_disk_shader_cache(struct pipe_screen *pscreen)
{
   return vp870_screen(pscreen)->disk_cache;
}

static int
get_screen_fd(struct pipe_screen *pscreen)
{
   struct sw_winsys *winsys = vp870_screen(pscreen)->winsys;

   return winsys->get_fd ? winsys->get_fd(winsys) : -1;
}

static void
destroy_screen(struct pipe_screen *pscreen)
{
   struct vp870_screen *screen = vp870_screen(pscreen);

   vp870_cache_clear(&screen->vertex_parts);
   vp870_cache_clear(&screen->fragment_parts);
   vp870_cache_clear(&screen->subroutines);
   simple_mtx_destroy(&screen->parts_lock);
   disk_cache_destroy(screen->disk_cache);
   u_transfer_helper_destroy(pscreen->transfer_helper);
   vp870_vpu_release(screen->vpu);
   glsl_type_singleton_decref();
   free(screen);
}

struct pipe_screen *
vp870_create_screen(struct sw_winsys *winsys,
                    const struct pipe_screen_config *config)
{
   struct vp870_screen *screen = calloc(1, sizeof(*screen));
   if (!screen)
      return NULL;

   screen->debug = vp870_debug_flags();
   screen->is_capturing = vp870_vpu_is_capturing();
   screen->vpu = vp870_vpu_acquire();
   if (!screen->vpu) {
      free(screen);
      return NULL;
   }

   vp870_locks_init();
   glsl_type_singleton_init_or_ref();
   simple_mtx_init(&screen->parts_lock, mtx_plain);
   screen->winsys = winsys;
   screen->disk_cache =
      disk_cache_create("vp870", PACKAGE_VERSION, PROGRAM_FORMAT);
   snprintf(screen->name, sizeof(screen->name), "vp870 (%s)",
            vp870_vpu_executor_name(screen->vpu));

   struct pipe_screen *base = &screen->base;

   base->destroy = destroy_screen;
   base->get_name = get_name;
   base->get_vendor = get_vendor;
   base->get_device_vendor = get_vendor;
   base->get_driver_uuid = get_uuid;
   base->get_device_uuid = get_uuid;
   base->get_screen_fd = get_screen_fd;
   base->get_compiler_options = get_compiler_options;
   base->get_disk_shader_cache = get_disk_shader_cache;
   base->get_timestamp = u_default_get_timestamp;
   base->query_memory_info = util_sw_query_memory_info;
   base->context_create = vp870_create_context;
   base->transfer_helper = vp870_create_transfer_helper();

   vp870_screen_init_formats(screen);
   vp870_screen_init_resources(screen);
   vp870_screen_init_display(screen);
   vp870_screen_init_imports(screen);
   vp870_screen_init_fences(screen);
   vp870_screen_init_counters(screen);
   vp870_screen_init_caps(screen);
   return base;
}
