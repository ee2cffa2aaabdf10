/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Regions are whole pages, sorted and disjoint. A range that spans several
 * joins them into one.
 */

#include "vpu/capture/vp870_address_space.h"

#include "hw/vp870_packets.h"
#include "util/u_math.h"

#define PAGE_BYTES    4096
#define ALIGNMENT     64
#define ADDRESS_LIMIT (1ull << 62)

struct region {
   uint64_t start, end;
   void *allocation;
};

static uint8_t *
locate(const struct region *region, uint64_t address)
{
   return (uint8_t *)vp870_pointer(
             align64(vp870_address(region->allocation), ALIGNMENT)) +
          (address - region->start);
}

static size_t
first_ending_after(const struct region *regions, size_t count, uint64_t address)
{
   size_t low = 0;

   while (low < count) {
      const size_t middle = (low + count) / 2;

      if (regions[middle].end > address)
         count = middle;
      else
         low = middle + 1;
   }

   return low;
}

uint8_t *
vp870_address_space_map(struct vp870_address_space *space, uint64_t address,
                        uint64_t size)
{
   const size_t count =
      util_dynarray_num_elements(&space->regions, struct region);

   if (address >= ADDRESS_LIMIT || size >= ADDRESS_LIMIT ||
       !util_dynarray_ensure_cap(&space->regions,
                                 (count + 1) * sizeof(struct region)))
      return NULL;

   struct region *regions = space->regions.data;
   const size_t first = first_ending_after(regions, count, address);

   if (first < count && regions[first].start <= address &&
       address + size <= regions[first].end)
      return locate(&regions[first], address);

   struct region joined = {
      .start = ROUND_DOWN_TO(address, PAGE_BYTES),
      .end = align64(address + MAX2(size, 1), PAGE_BYTES),
   };
   uint64_t other_bytes = space->bytes;
   size_t end = first;

   for (; end < count && regions[end].start < joined.end; end++) {
      joined.start = MIN2(joined.start, regions[end].start);
      joined.end = MAX2(joined.end, regions[end].end);
      other_bytes -= regions[end].end - regions[end].start;
   }

   const uint64_t bytes = joined.end - joined.start;
   if (bytes > MIN2(space->max_bytes - other_bytes, SIZE_MAX / 2))
      return NULL;

   joined.allocation = calloc(1, bytes + ALIGNMENT + VP870_DESCRIPTOR_PADDING);
   if (!joined.allocation)
      return NULL;

   for (const struct region *old = &regions[first]; old < &regions[end];
        old++) {
      memcpy(locate(&joined, old->start), locate(old, old->start),
             old->end - old->start);
      free(old->allocation);
   }

   memmove(&regions[first + 1], &regions[end],
           (count - end) * sizeof(*regions));
   regions[first] = joined;
   space->regions.size = (first + 1 + count - end) * sizeof(*regions);
   space->bytes = other_bytes + bytes;
   return locate(&joined, address);
}

void
vp870_address_space_finish(struct vp870_address_space *space)
{
   util_dynarray_foreach (&space->regions, struct region, region)
      free(region->allocation);

   util_dynarray_fini(&space->regions);
   space->bytes = 0;
}
