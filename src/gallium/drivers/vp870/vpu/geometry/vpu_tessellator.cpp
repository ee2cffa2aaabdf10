/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Calls Mesa's tessellator, and keeps its exceptions out of C. */

#include "vpu/geometry/vpu_tessellator.h"

#include <memory>
#include <new>

#include "hw/vp870_packets.h"
#include "tessellator/tessellator.hpp"

struct vpu_tessellator : CHWTessellator {};

/* Only the first Init() allocates. */
struct vpu_tessellator *
vpu_tessellator_create(void)
{
   try {
      auto tessellator = std::make_unique<vpu_tessellator>();

      tessellator->Init(PIPE_TESSELLATOR_PARTITIONING_INTEGER,
                        PIPE_TESSELLATOR_OUTPUT_POINT);
      return tessellator.release();
   } catch (const std::bad_alloc &) {
      return nullptr;
   }
}

void
vpu_tessellator_destroy(struct vpu_tessellator *tessellator)
{
   delete tessellator;
}

static PIPE_TESSELLATOR_PARTITIONING
partitioning(const struct vpu_tess_request *request)
{
   switch (request->spacing) {
   case VP870_TESS_FRACTIONAL_ODD:
      return PIPE_TESSELLATOR_PARTITIONING_FRACTIONAL_ODD;
   case VP870_TESS_FRACTIONAL_EVEN:
      return PIPE_TESSELLATOR_PARTITIONING_FRACTIONAL_EVEN;
   default:
      return PIPE_TESSELLATOR_PARTITIONING_INTEGER;
   }
}

static PIPE_TESSELLATOR_OUTPUT_PRIMITIVE
primitive(const struct vpu_tess_request *request)
{
   if (request->point_mode)
      return PIPE_TESSELLATOR_OUTPUT_POINT;
   if (request->domain == VP870_TESS_ISOLINES)
      return PIPE_TESSELLATOR_OUTPUT_LINE;

   /* The tessellator's domain is the mirror image of OpenGL's. */
   return request->ccw ? PIPE_TESSELLATOR_OUTPUT_TRIANGLE_CW
                       : PIPE_TESSELLATOR_OUTPUT_TRIANGLE_CCW;
}

struct vpu_tess_result
vpu_tessellate(struct vpu_tessellator *tessellator,
               const struct vpu_tess_request *request)
{
   const float *outer = request->outer, *inner = request->inner;

   tessellator->Init(partitioning(request), primitive(request));

   if (request->domain == VP870_TESS_QUADS) {
      tessellator->TessellateQuadDomain(outer[0], outer[1], outer[2], outer[3],
                                        inner[0], inner[1]);
   } else if (request->domain == VP870_TESS_TRIANGLES) {
      tessellator->TessellateTriDomain(outer[0], outer[1], outer[2], inner[0]);
   } else {
      tessellator->TessellateIsoLineDomain(outer[0], outer[1]);
   }

   return {static_cast<uint32_t>(tessellator->GetPointCount()),
           static_cast<uint32_t>(tessellator->GetIndexCount()),
           reinterpret_cast<const float *>(tessellator->GetPoints()),
           tessellator->GetIndices()};
}
