/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Resources in memory that someone else allocated: dma-bufs, memory objects
 * and the application's own pages. Nothing is copied.
 */

#include <fcntl.h>
#include <unistd.h>
#include <sys/mman.h>
#include <sys/syscall.h>

#include "drm-uapi/drm_fourcc.h"
#include "util/format/u_format.h"
#include "util/os_file.h"
#include "vp870_kms.h"
#include "vp870_reserve.h"

#include "frontend/winsys_handle.h"

struct memory_object {
   struct pipe_memory_object base;
   int fd;
};

/* The resource's memory has its size, and no address yet. */
static struct vp870_resource *
create_foreign(struct pipe_screen *screen, const struct pipe_resource *templ,
               uint32_t row_stride)
{
   struct vp870_resource *resource =
      vp870_resource_alloc(screen, templ, row_stride);
   if (!resource)
      return NULL;

   struct vp870_foreign_memory *memory =
      vp870_foreign_create(resource->layout.size);
   if (!memory) {
      vp870_resource_destroy(screen, &resource->base);
      return NULL;
   }

   resource->memory = &memory->base;
   resource->is_external = true;
   if (templ->target == PIPE_BUFFER)
      vp870_buffer_written(&resource->base, 0, templ->width0);
   return resource;
}

static struct pipe_resource *
keep_if(bool has_memory, struct vp870_resource *resource)
{
   if (has_memory)
      return &resource->base;

   if (resource)
      vp870_resource_destroy(resource->base.screen, &resource->base);
   return NULL;
}

/* Where the last pixel ends. A layout's size has spare bytes after that. */
static uint64_t
content_bytes(const struct vp870_resource *resource)
{
   const struct pipe_resource *base = &resource->base;
   const unsigned level = base->last_level;

   if (base->target == PIPE_BUFFER)
      return base->width0;

   const uint64_t rows =
      util_format_get_nblocksy(base->format, u_minify(base->height0, level));

   return resource->layout.levels[level].offset +
          (uint64_t)util_max_layer(base, level) *
             resource->layout.levels[level].layer_stride +
          (uint64_t)(MAX2(base->nr_samples, 1) - 1) *
             resource->layout.sample_stride +
          (rows - 1) * resource->layout.levels[level].row_stride +
          util_format_get_stride(base->format, u_minify(base->width0, level));
}

static bool
map_file(struct vp870_resource *resource, int fd, uint64_t offset)
{
   struct vp870_foreign_memory *memory = vp870_foreign(resource->memory);
   const off_t file_size = lseek(fd, 0, SEEK_END);
   const uint64_t bytes = content_bytes(resource);

   lseek(fd, 0, SEEK_SET);
   if (file_size < 0 || offset > file_size || bytes > file_size - offset)
      return false;

   /* Drawing to a file that is read-only must not raise a signal. A dma-buf
    * has no private mappings, but its device may map it for us.
    */
   if ((fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDONLY) {
      return vp870_kms_map(memory, bytes) ||
             vp870_foreign_map(memory, fd, offset, bytes, MAP_PRIVATE);
   }

   return vp870_foreign_map(memory, fd, offset, bytes, MAP_SHARED);
}

static bool
is_dmabuf_modifier_supported(struct pipe_screen *screen, uint64_t modifier,
                             enum pipe_format format, bool *external_only)
{
   if (external_only)
      *external_only = false;
   return modifier == DRM_FORMAT_MOD_LINEAR;
}

static void
query_dmabuf_modifiers(struct pipe_screen *screen, enum pipe_format format,
                       int max, uint64_t *modifiers, unsigned *external_only,
                       int *count)
{
   *count = 1;
   if (max > 0 && modifiers)
      modifiers[0] = DRM_FORMAT_MOD_LINEAR;
   if (max > 0 && external_only)
      external_only[0] = false;
}

static struct pipe_resource *
resource_from_handle(struct pipe_screen *screen,
                     const struct pipe_resource *templ,
                     struct winsys_handle *handle, unsigned usage)
{
   const unsigned pixel_bytes = util_format_get_blocksize(templ->format);

   if (handle->type != WINSYS_HANDLE_TYPE_FD ||
       (handle->modifier != DRM_FORMAT_MOD_LINEAR &&
        handle->modifier != DRM_FORMAT_MOD_INVALID) ||
       !vp870_is_single_image(templ) || templ->width0 > VP870_MAX_EXTENT ||
       templ->height0 > VP870_MAX_EXTENT ||
       handle->stride < util_format_get_stride(templ->format, templ->width0) ||
       handle->stride % pixel_bytes || handle->offset % pixel_bytes)
      return NULL;

   struct vp870_resource *resource =
      create_foreign(screen, templ, handle->stride);
   if (!resource)
      return NULL;

   vp870_foreign_mark_dma_buf(vp870_foreign(resource->memory));
   if (vp870_is_kms(screen))
      vp870_kms_import(resource, handle);

   return keep_if(map_file(resource, (int)handle->handle, handle->offset),
                  resource);
}

static struct pipe_memory_object *
memobj_create_from_handle(struct pipe_screen *screen,
                          struct winsys_handle *handle, bool dedicated)
{
   struct memory_object *object =
      vp870_or_reserve(malloc(sizeof(*object)), sizeof(*object));
   if (!object)
      return NULL;

   object->base.dedicated = dedicated;
   object->fd = os_dupfd_cloexec((int)handle->handle);
   return &object->base;
}

static void
memobj_destroy(struct pipe_screen *screen, struct pipe_memory_object *pobject)
{
   struct memory_object *object = (struct memory_object *)pobject;

   if (object && object->fd >= 0)
      close(object->fd);
   if (!vp870_return_reserve(object))
      free(object);
}

static struct pipe_resource *
resource_from_memobj(struct pipe_screen *screen,
                     const struct pipe_resource *templ,
                     struct pipe_memory_object *pobject, uint64_t offset)
{
   const struct memory_object *object = (struct memory_object *)pobject;

   /* Atomic operations need their words aligned. */
   if (!object || offset % sizeof(uint32_t))
      return NULL;

   struct vp870_resource *resource = create_foreign(screen, templ, 0);

   return keep_if(resource && map_file(resource, object->fd, offset), resource);
}

/* The kernel answers with an error where a load would raise a signal. The
 * call is raw, as a sanitizer's write() would take the probe for an overrun.
 */
static bool
is_readable(const void *address, size_t size)
{
   int ends[2];

   if (pipe2(ends, O_CLOEXEC))
      return false;

   const bool readable =
      syscall(SYS_write, ends[1], address, size) == (long)size;

   close(ends[0]);
   close(ends[1]);
   return readable;
}

/* Private pages cannot be mapped a second time, so the spare bytes and the
 * padding have to be whatever follows them.
 */
static struct pipe_resource *
resource_from_user_memory(struct pipe_screen *screen,
                          const struct pipe_resource *templ, void *data)
{
   if (templ->target != PIPE_BUFFER || !data ||
       (uintptr_t)data % sizeof(uint32_t))
      return NULL;

   struct vp870_resource *resource = create_foreign(screen, templ, 0);
   if (!resource)
      return NULL;

   struct vp870_memory *memory = resource->memory;

   memory->data = data;
   return keep_if(
      is_readable(memory->data + templ->width0,
                  memory->size - templ->width0 + VP870_DESCRIPTOR_PADDING),
      resource);
}

void
vp870_screen_init_imports(struct vp870_screen *screen)
{
   struct pipe_screen *base = &screen->base;

   base->is_dmabuf_modifier_supported = is_dmabuf_modifier_supported;
   base->query_dmabuf_modifiers = query_dmabuf_modifiers;
   base->resource_from_handle = resource_from_handle;
   base->memobj_create_from_handle = memobj_create_from_handle;
   base->memobj_destroy = memobj_destroy;
   base->resource_from_memobj = resource_from_memobj;
   base->resource_from_user_memory = resource_from_user_memory;
}
