/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Sizes come from the schema, a descriptor, or the structure round a surface. */

#include "vpu/capture/vp870_references.h"

#include <string.h>

#include "util/macros.h"

/* Sums of a few of these cannot wrap, and no address space has room for one. */
#define TOO_BIG (1ull << 60)

static uint64_t
span(uint64_t count, uint64_t stride)
{
   return count ? MIN2((count - 1) * stride, TOO_BIG) : 0;
}

static struct vp870_reference
surface_reference(struct vp870_surface *surface,
                  const struct vp870_struct *owner_type, const void *owner,
                  const char *name)
{
   const bool is_resolved =
      owner_type == &vp870_packet_resolve_schema && !strcmp(name, "dst");
   const uint64_t samples =
      is_resolved ? 1 : vp870_field_or_one(owner_type, owner, "samples");
   const uint64_t layers = vp870_field_or_one(owner_type, owner, "layers");
   const uint64_t height = vp870_field_or_one(owner_type, owner, "height");
   const uint64_t width = vp870_field_or_one(owner_type, owner, "width");
   const bool is_flipped = (int32_t)surface->row_stride < 0;
   const uint64_t rows =
      span(height, is_flipped ? -surface->row_stride : surface->row_stride);

   return (struct vp870_reference){
      .address = &surface->base,
      .start = surface->base - (is_flipped ? rows : 0),
      .size = span(samples, surface->sample_stride) +
              span(layers, surface->layer_stride) + rows +
              span(width + 1, surface->pixel_bytes),
      .is_written = strcmp(name, "src") != 0 && strcmp(name, "picture") != 0,
   };
}

static void
visit_descriptor(struct vp870_descriptor *descriptor, const char *name,
                 vp870_reference_visitor *visit, void *data)
{
   const struct vp870_reference reference = {
      .address = &descriptor->base,
      .start = descriptor->base,
      .size = descriptor->size,
      .is_written = !strcmp(name, "uniforms") || !strcmp(name, "memory"),
   };

   visit(&reference, data);
}

static void
offer(struct vp870_reference reference, vp870_reference_visitor *visit,
      void *data)
{
   if (*reference.address)
      visit(&reference, data);
}

void
vp870_visit_references(const struct vp870_struct *type, void *structure,
                       vp870_reference_visitor *visit, void *data)
{
   if (type == &vp870_descriptor_schema) {
      visit_descriptor(structure, "", visit, data);
      return;
   }

   for (const struct vp870_field *field = type->fields; field->name; field++) {
      if (field->kind != VP870_FIELD_STRUCT && !field->memory_bytes)
         continue;

      for (size_t i = 0; i < vp870_field_length(field); i++) {
         void *element =
            (char *)structure + field->offset + i * field->element_size;

         if (field->memory_bytes) {
            uint64_t *address = element;

            offer((struct vp870_reference){address, *address,
                                           field->memory_bytes, true},
                  visit, data);
         } else if (field->type == &vp870_surface_schema) {
            offer(surface_reference(element, type, structure, field->name),
                  visit, data);
         } else if (field->type == &vp870_descriptor_schema) {
            visit_descriptor(element, field->name, visit, data);
         } else {
            vp870_visit_references(field->type, element, visit, data);
         }
      }
   }
}
