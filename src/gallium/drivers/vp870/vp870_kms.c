/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Dumb buffers of a KMS device, which it scans out and shares as dma-bufs.
 *
 * The winsys only counts references to the kernel's handles. Its mappings have
 * no room for our padding, and the dma-bufs that it exports are read-only.
 */

#include "vp870_kms.h"

#include <fcntl.h>
#include <unistd.h>
#include <sys/mman.h>

#include "drm-uapi/drm_fourcc.h"
#include "util/format/u_format.h"
#include "util/libdrm.h"
#include "util/u_drm.h"

#include "frontend/sw_winsys.h"

/* Some devices have dumb buffers of no other pixel size. */
#define DUMB_FORMAT      PIPE_FORMAT_B8G8R8X8_UNORM
#define DUMB_PIXEL_BYTES 4

/* The winsys keeps a list of its buffers, and has no lock for it. */
static simple_mtx_t winsys_lock = SIMPLE_MTX_INITIALIZER;

bool
vp870_is_kms(struct pipe_screen *screen)
{
   return vp870_screen(screen)->winsys->get_fd;
}

static uint32_t
gem_handle(const struct vp870_foreign_memory *memory)
{
   struct winsys_handle handle = {.type = WINSYS_HANDLE_TYPE_KMS};

   memory->winsys->displaytarget_get_handle(memory->winsys, memory->target,
                                            &handle);
   return handle.handle;
}

bool
vp870_kms_map(struct vp870_foreign_memory *memory, uint64_t bytes)
{
   if (!memory->target)
      return false;

   const int device = memory->winsys->get_fd(memory->winsys);
   struct drm_mode_map_dumb request = {.handle = gem_handle(memory)};

   /* The device takes no offset within a buffer, only the buffer's own. */
   if (memory->offset >= sysconf(_SC_PAGESIZE) ||
       drmIoctl(device, DRM_IOCTL_MODE_MAP_DUMB, &request))
      return false;

   return vp870_foreign_map(memory, device, request.offset + memory->offset,
                            bytes, MAP_SHARED);
}

void
vp870_kms_release(struct vp870_foreign_memory *memory)
{
   simple_mtx_lock(&winsys_lock);
   memory->winsys->displaytarget_destroy(memory->winsys, memory->target);
   simple_mtx_unlock(&winsys_lock);
}

void
vp870_kms_import(struct vp870_resource *resource, struct winsys_handle *handle)
{
   struct vp870_foreign_memory *memory = vp870_foreign(resource->memory);
   unsigned stride;

   memory->winsys = vp870_screen(resource->base.screen)->winsys;
   memory->offset = handle->offset;

   simple_mtx_lock(&winsys_lock);
   memory->target = memory->winsys->displaytarget_from_handle(
      memory->winsys, &resource->base, handle, &stride);
   simple_mtx_unlock(&winsys_lock);
}

/* The memory has no size or address yet. The device chooses the stride. */
static struct vp870_foreign_memory *
create_dumb(struct pipe_screen *screen, uint32_t row_bytes, uint32_t rows,
            unsigned *stride)
{
   struct vp870_foreign_memory *memory = vp870_foreign_create(0);
   if (!memory)
      return NULL;

   memory->winsys = vp870_screen(screen)->winsys;

   simple_mtx_lock(&winsys_lock);
   memory->target = memory->winsys->displaytarget_create(
      memory->winsys, PIPE_BIND_SHARED, DUMB_FORMAT,
      DIV_ROUND_UP(row_bytes, DUMB_PIXEL_BYTES), rows, 1, NULL, stride);
   simple_mtx_unlock(&winsys_lock);

   if (!memory->target) {
      vp870_memory_unref(&memory->base);
      return NULL;
   }

   vp870_foreign_mark_dma_buf(memory);
   return memory;
}

static uint32_t
num_rows(const struct pipe_resource *templ)
{
   return util_format_get_nblocksy(templ->format, templ->height0);
}

static uint64_t
image_bytes(const struct vp870_resource *resource)
{
   return (uint64_t)resource->layout.levels[0].row_stride *
          num_rows(&resource->base);
}

struct pipe_resource *
vp870_kms_resource_create(struct pipe_screen *screen,
                          const struct pipe_resource *templ)
{
   if (templ->width0 > VP870_MAX_EXTENT || templ->height0 > VP870_MAX_EXTENT)
      return NULL;

   unsigned stride;
   struct vp870_foreign_memory *memory =
      create_dumb(screen, util_format_get_stride(templ->format, templ->width0),
                  num_rows(templ), &stride);
   if (!memory)
      return NULL;

   struct vp870_resource *resource =
      vp870_resource_alloc(screen, templ, stride);
   if (!resource) {
      vp870_memory_unref(&memory->base);
      return NULL;
   }

   memory->base.size = resource->layout.size;
   resource->memory = &memory->base;
   resource->is_external = true;
   if (!vp870_kms_map(memory, image_bytes(resource))) {
      vp870_resource_destroy(screen, &resource->base);
      return NULL;
   }

   return &resource->base;
}

/* The resource keeps its layout, so its views stay right. */
void
vp870_kms_make_exportable(struct vp870_context *ctx,
                          struct vp870_resource *resource)
{
   struct vp870_memory *old = resource->memory;

   if (!vp870_is_kms(ctx->base.screen) || resource->is_external ||
       !vp870_is_single_image(&resource->base) ||
       p_atomic_read(&resource->maps))
      return;

   unsigned unused_stride;
   struct vp870_foreign_memory *memory =
      create_dumb(ctx->base.screen, resource->layout.levels[0].row_stride,
                  num_rows(&resource->base), &unused_stride);
   if (!memory)
      return;

   memory->base.size = old->size;
   if (!vp870_kms_map(memory, image_bytes(resource))) {
      vp870_memory_unref(&memory->base);
      return;
   }

   vp870_wait_for(ctx, &old->object.writes);
   memcpy(memory->base.data, old->data, image_bytes(resource));
   resource->memory = &memory->base;
   resource->is_external = true;
   vp870_memory_unref(old);
   vp870_dirty_batch_state(ctx);
}

static struct pipe_resource *
resource_create_with_modifiers(struct pipe_screen *screen,
                               const struct pipe_resource *templ,
                               const uint64_t *modifiers, int count)
{
   if (!vp870_is_single_image(templ) ||
       (!drm_find_modifier(DRM_FORMAT_MOD_LINEAR, modifiers, count) &&
        !drm_find_modifier(DRM_FORMAT_MOD_INVALID, modifiers, count)))
      return NULL;

   return vp870_kms_resource_create(screen, templ);
}

static bool
resource_get_handle(struct pipe_screen *screen, struct pipe_context *pctx,
                    struct pipe_resource *presource,
                    struct winsys_handle *handle, unsigned usage)
{
   const struct vp870_resource *resource = vp870_resource(presource);
   const struct vp870_foreign_memory *memory = vp870_foreign(resource->memory);

   if (!memory || !memory->target || handle->plane)
      return false;

   handle->modifier = DRM_FORMAT_MOD_LINEAR;
   handle->stride = resource->layout.levels[0].row_stride;
   handle->offset = memory->offset;
   handle->handle = gem_handle(memory);
   if (handle->type != WINSYS_HANDLE_TYPE_FD)
      return handle->type == WINSYS_HANDLE_TYPE_KMS;

   int fd;
   if (drmPrimeHandleToFD(screen->get_screen_fd(screen), handle->handle,
                          DRM_CLOEXEC | DRM_RDWR, &fd))
      return false;

   handle->handle = fd;
   return true;
}

void
vp870_screen_init_kms(struct vp870_screen *screen)
{
   screen->base.resource_create_with_modifiers = resource_create_with_modifiers;
   screen->base.resource_get_handle = resource_get_handle;
}
