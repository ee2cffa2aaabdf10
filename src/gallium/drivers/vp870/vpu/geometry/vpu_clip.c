/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The clipper, which finds what a primitive covers and leaves its vertices be.
 *
 * A cut is always computed from the inside end of an edge to the outside one,
 * so triangles that share the edge get the same corner.
 */

#include <float.h>

#include "util/bitscan.h"
#include "util/rounding.h"
#include "vpu/geometry/vpu_view.h"

/* The guard band's planes take the bits of the cull distances. */
#define FIRST_GUARD_PLANE VPU_CODE_CULL_SHIFT

enum {
   X,
   Y,
   Z,
   W,
   I,
   J,
   DISTANCE,
   NUM_VALUES = DISTANCE + VP870_MAX_CLIP_PLANES
};

struct point {
   double values[NUM_VALUES];
   const struct vpu_screen_vertex *screen; /* NULL if it has none yet */
   bool starts_outline;
};

static void
load_point(const struct vpu_view *view, const uint16_t *vertices, unsigned k,
           struct point *point)
{
   unsigned vertex = vertices[k];
   const float *position =
      vpu_mesh_slot(view->mesh, vertex, VP870_POSITION_SLOT);

   *point = (struct point){
      .values = {position[X], position[Y], position[Z], position[W], k == 1,
                 k == 2},
      .screen = view->codes[vertex] & VPU_CODE_GUARD
                   ? NULL
                   : &view->mesh->screen[vertex],
   };

   if (view->g->flags & VP870_RASTER_WINDOW_SPACE)
      point->values[W] = 1;

   u_foreach_bit (plane, view->clip_planes) {
      float distance = vpu_clip_distance(view, vertex, plane);

      point->values[DISTANCE + plane] = CLAMP(distance, -FLT_MAX, FLT_MAX);
   }
}

static uint32_t
planes_of(uint32_t codes)
{
   return (codes & (VPU_CODES_SIDES | VPU_CODES_CUT) & ~VPU_CODE_GUARD) |
          (codes & VPU_CODE_GUARD ? 0xfu << FIRST_GUARD_PLANE : 0);
}

static double
distance_to(const struct vpu_view *view, const struct point *point,
            unsigned plane)
{
   const double *v = point->values;
   unsigned axis = plane / 2 % 4;

   if (plane >= FIRST_GUARD_PLANE) {
      double window =
         v[axis] * view->scale[axis] + v[W] * view->translate[axis];

      return plane & 1 ? v[W] * (VPU_GUARD_MAX * VPU_PIXEL) - window
                       : window - v[W] * (VPU_GUARD_MIN * VPU_PIXEL);
   }

   if (plane >= VPU_CODE_CLIP_SHIFT)
      return v[DISTANCE + plane - VPU_CODE_CLIP_SHIFT];
   if (BITFIELD_BIT(plane) == VPU_CODE_NEAR &&
       (view->g->flags & VP870_RASTER_CLIP_HALF_Z))
      return v[Z];
   return plane & 1 ? v[W] - v[axis] : v[W] + v[axis];
}

/* `da` and `db` are the distances, of which one is negative. */
static struct point
cut(const struct point *a, double da, const struct point *b, double db)
{
   const struct point *inside = da < 0 ? b : a, *outside = da < 0 ? a : b;
   double t = MAX2(da, db) / fabs(da - db);
   struct point point = {.screen = t == 0 ? inside->screen : NULL};

   for (unsigned i = 0; i < NUM_VALUES; i++) {
      point.values[i] =
         inside->values[i] + t * (outside->values[i] - inside->values[i]);
   }

   return point;
}

static int32_t
snap(const struct vpu_view *view, const double *values, unsigned axis)
{
   double window =
      values[axis] / values[W] * view->scale[axis] + view->translate[axis];

   return _mesa_lroundeven(CLAMP(window, (double)VPU_GUARD_MIN * VPU_PIXEL,
                                 (double)VPU_GUARD_MAX * VPU_PIXEL));
}

static bool
project(const struct vpu_view *view, const struct point *point,
        struct vpu_corner *corner)
{
   const double *v = point->values;

   corner->i = v[I];
   corner->j = v[J];
   if (point->screen) {
      corner->screen = *point->screen;
   } else if (v[W] > 0) {
      corner->screen = (struct vpu_screen_vertex){
         snap(view, v, X),
         snap(view, v, Y),
         v[Z] / v[W] * view->scale[Z] + view->translate[Z],
         1 / v[W],
      };
   }

   return point->screen || v[W] > 0;
}

static unsigned
clip_to_plane(const struct vpu_view *view, unsigned plane,
              const struct point *in, unsigned count, struct point *out)
{
   unsigned num_out = 0;

   for (unsigned k = 0; k < count && num_out + 2 <= VPU_MAX_POLYGON_CORNERS;
        k++) {
      const struct point *a = &in[k], *b = &in[k + 1 == count ? 0 : k + 1];
      double da = distance_to(view, a, plane), db = distance_to(view, b, plane);

      if (!(da < 0))
         out[num_out++] = *a;

      /* An outline shows where the application's own planes cut it. */
      if ((da < 0) != (db < 0)) {
         out[num_out] = cut(a, da, b, db);
         out[num_out++].starts_outline =
            da < 0 ? a->starts_outline : BITFIELD_BIT(plane) & VPU_CODES_CLIP;
      }
   }

   return num_out;
}

void
vpu_clip_triangle(const struct vpu_view *view, const uint16_t vertices[3],
                  uint32_t codes, uint32_t outline, struct vpu_polygon *polygon)
{
   struct point points[2][VPU_MAX_POLYGON_CORNERS];
   unsigned count = 3, side = 0;

   for (unsigned k = 0; k < 3; k++) {
      load_point(view, vertices, k, &points[0][k]);
      points[0][k].starts_outline = outline & BITFIELD_BIT(k);
   }

   u_foreach_bit (plane, planes_of(codes)) {
      count = clip_to_plane(view, plane, points[side], count, points[!side]);
      side = !side;
   }

   polygon->count = count;
   polygon->outline = 0;
   for (unsigned k = 0; k < count; k++) {
      polygon->outline |= points[side][k].starts_outline << k;
      if (!project(view, &points[side][k], &polygon->corners[k]))
         polygon->count = 0;
   }
}

bool
vpu_clip_line(const struct vpu_view *view, const uint16_t vertices[2],
              uint32_t codes, struct vpu_corner ends[2])
{
   struct point points[2];

   for (unsigned k = 0; k < 2; k++)
      load_point(view, vertices, k, &points[k]);

   u_foreach_bit (plane, planes_of(codes)) {
      double d0 = distance_to(view, &points[0], plane);
      double d1 = distance_to(view, &points[1], plane);

      if (d0 < 0 && d1 < 0)
         return false;
      if (d0 < 0 || d1 < 0)
         points[d1 < 0] = cut(&points[0], d0, &points[1], d1);
   }

   return project(view, &points[0], &ends[0]) &&
          project(view, &points[1], &ends[1]);
}

/* The plane that has, at each vertex, its weight divided by its w. */
static struct vp870_plane
blend(double basis[3][3], double a, double b, double c)
{
   double sum[3];

   for (unsigned i = 0; i < 3; i++)
      sum[i] = a * basis[0][i] + b * basis[1][i] + c * basis[2][i];
   return (struct vp870_plane){sum[2], sum[0], sum[1]};
}

bool
vpu_homogeneous_planes(const struct vpu_view *view, const uint16_t vertices[3],
                       struct vp870_primitive *p)
{
   const double origin[2] = {p->origin_x, p->origin_y};
   double window[3][3], z[3], basis[3][3], determinant = 0;

   for (unsigned k = 0; k < 3; k++) {
      struct point point;
      const double *v = point.values;

      load_point(view, vertices, k, &point);
      for (unsigned axis = X; axis <= Y; axis++) {
         window[k][axis] =
            (v[axis] * view->scale[axis] + v[W] * view->translate[axis]) /
               VPU_PIXEL -
            v[W] * origin[axis];
      }
      window[k][2] = v[W];
      z[k] = v[Z] * view->scale[Z] + v[W] * view->translate[Z];
   }

   for (unsigned k = 0; k < 3; k++) {
      const double *a = window[(k + 1) % 3], *b = window[(k + 2) % 3];

      for (unsigned i = 0; i < 3; i++) {
         basis[k][i] =
            a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
      }
      determinant += basis[k][2] * window[k][2];
   }

   if (determinant == 0)
      return false;

   double scale = 1 / determinant;
   p->z = blend(basis, z[0] * scale, z[1] * scale, z[2] * scale);
   p->one_over_w = blend(basis, scale, scale, scale);
   p->i_over_w = blend(basis, 0, scale, 0);
   p->j_over_w = blend(basis, 0, 0, scale);
   p->i_w = window[1][2];
   p->j_w = window[2][2];
   return true;
}
