/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Cube maps: from a direction to a face, and from a face to its neighbours. */

#include "lib/texture/vp870_tex_lookup.h"

#define NUM_FACES 6

/* A direction is numbered like the face that it points to. */
enum {
   POS_X,
   NEG_X,
   POS_Y,
   NEG_Y,
   POS_Z,
   NEG_Z
};

#define OPPOSITE(direction) ((direction) ^ 1)

/* The directions in which s and t grow on each face. */
static const uint8_t face_axes[NUM_FACES][2] = {
   [POS_X] = {NEG_Z, NEG_Y}, [NEG_X] = {POS_Z, NEG_Y}, [POS_Y] = {POS_X, POS_Z},
   [NEG_Y] = {POS_X, NEG_Z}, [POS_Z] = {POS_X, NEG_Y}, [NEG_Z] = {NEG_X, NEG_Y},
};

static nir_def *
by_major_axis(const struct vp870_lookup *l, nir_def *x, nir_def *y, nir_def *z)
{
   return nir_bcsel(l->b, l->major_is_z, z,
                    nir_bcsel(l->b, l->major_is_y, y, x));
}

void
vp870_cube_project(struct vp870_lookup *l)
{
   nir_builder *b = l->b;
   nir_def *x = l->args[VP870_ARG_COORD], *y = l->args[VP870_ARG_COORD + 1],
           *z = l->args[VP870_ARG_COORD + 2];

   l->major_is_y = nir_fge(b, nir_fabs(b, y), nir_fabs(b, x));
   l->major_is_z = nir_fge(b, nir_fabs(b, z),
                           vp870_at_least(b, nir_fabs(b, x), nir_fabs(b, y)));

   nir_def *major = by_major_axis(l, x, y, z);

   l->inverse_major = nir_frcp(b, major);
   l->face =
      nir_ior(b,
              by_major_axis(l, nir_imm_int(b, POS_X), nir_imm_int(b, POS_Y),
                            nir_imm_int(b, POS_Z)),
              nir_ushr_imm(b, major, 31));

   /* An axis that turns round on the opposite face takes the signed scale. */
   nir_def *turning = l->inverse_major, *steady = nir_fabs(b, turning);
   nir_def *s = by_major_axis(l, nir_fmul(b, nir_fneg(b, z), turning),
                              nir_fmul(b, x, steady), nir_fmul(b, x, turning));
   nir_def *down = nir_fmul(b, nir_fneg(b, y), steady);
   nir_def *t = by_major_axis(l, down, nir_fmul(b, z, turning), down);

   l->coord[0] = nir_ffma_imm12(b, s, 0.5, 0.5);
   l->coord[1] = nir_ffma_imm12(b, t, 0.5, 0.5);
}

/* The quotient rule, on all three axes: the major one comes out as zero. */
nir_def *
vp870_cube_squared_length(const struct vp870_lookup *l, nir_def *const *step)
{
   nir_builder *b = l->b;
   nir_def *shrinking =
      nir_fneg(b, nir_fmul(b, by_major_axis(l, step[0], step[1], step[2]),
                           l->inverse_major));
   nir_def *scale = nir_fmul(b, nir_fmul_imm(b, l->inverse_major, 0.5),
                             vp870_tex_uniform(l, view.float_size, 0));
   nir_def *sum = NULL;

   for (unsigned i = 0; i < 3; i++) {
      nir_def *d =
         nir_ffma(b, l->args[VP870_ARG_COORD + i], shrinking, step[i]);

      sum = sum ? nir_ffma(b, d, d, sum) : nir_fmul(b, d, d);
   }

   return nir_fmul(b, sum, nir_fmul(b, scale, scale));
}

/* How an edge lies in the face beyond it. */
enum {
   EDGE_IS_ROW = 1,
   EDGE_IS_LAST = 2, /* the last row or column, not the first */
   EDGE_IS_REVERSED = 4,
};

/* A nibble for each face. */
struct edge_table {
   uint32_t neighbours, flags;
};

static struct edge_table
edge_table(unsigned axis, bool at_end)
{
   struct edge_table table = {0};

   for (unsigned face = 0; face < NUM_FACES; face++) {
      const unsigned next =
         at_end ? face_axes[face][axis] : OPPOSITE(face_axes[face][axis]);
      const unsigned back_axis = face_axes[next][1] / 2 == face / 2;
      unsigned flags = back_axis == 1 ? EDGE_IS_ROW : 0;

      if (face_axes[next][back_axis] == face)
         flags |= EDGE_IS_LAST;

      if (face_axes[next][!back_axis] != face_axes[face][!axis])
         flags |= EDGE_IS_REVERSED;

      table.neighbours |= next << (4 * face);
      table.flags |= flags << (4 * face);
   }

   return table;
}

static nir_def *
table_nibble(const struct vp870_lookup *l, nir_def *at_end, uint32_t end,
             uint32_t start)
{
   nir_builder *b = l->b;
   nir_def *table =
      nir_bcsel(b, at_end, nir_imm_int(b, end), nir_imm_int(b, start));

   return nir_ushr(b, table, nir_ishl_imm(b, l->face, 2));
}

/* The offsets of the two texels beyond the edge that `axis` crosses. */
static void
locate_beyond(const struct vp870_lookup *l, const struct vp870_level *level,
              const struct vp870_footprint *f, unsigned axis, nir_def **offsets)
{
   nir_builder *b = l->b;
   const struct edge_table start = edge_table(axis, false);
   const struct edge_table end = edge_table(axis, true);
   nir_def *at_end = f->spans[axis].outside[1];
   nir_def *flags = table_nibble(l, at_end, end.flags, start.flags);
   nir_def *face = nir_iand_imm(
      b, table_nibble(l, at_end, end.neighbours, start.neighbours), 0xf);

   nir_def *last = nir_iadd_imm(b, level->size[0], -1);
   nir_def *texel = nir_imm_int(b, l->texel_bytes);
   nir_def *is_row = nir_test_mask(b, flags, EDGE_IS_ROW);
   nir_def *reversed = nir_test_mask(b, flags, EDGE_IS_REVERSED);
   nir_def *along = nir_bcsel(b, is_row, texel, level->row_stride);
   nir_def *across = nir_bcsel(b, is_row, level->row_stride, texel);

   nir_def *layer = nir_iadd(b, nir_isub(b, l->layer, l->face), face);
   nir_def *edge =
      nir_iadd(b, nir_imul(b, layer, level->layer_stride),
               nir_bcsel(b, nir_test_mask(b, flags, EDGE_IS_LAST),
                         nir_imul(b, last, across), nir_imm_int(b, 0)));

   if (level->offset)
      edge = nir_iadd(b, edge, level->offset);

   for (unsigned i = 0; i < 2; i++) {
      nir_def *index = f->spans[!axis].index[i];

      index = nir_bcsel(b, reversed, nir_isub(b, last, index), index);
      offsets[i] = nir_iadd(b, edge, nir_imul(b, index, along));
   }
}

/* Three faces meet at a corner, so the fourth texel is their mean. */
static struct vp870_pixel
corner_texel(const struct vp870_lookup *l, const struct vp870_pixel *texels)
{
   nir_builder *b = l->b;
   nir_def *sum = vp870_nir_unpack(b, l->format, &texels[0]);

   for (unsigned i = 1; i < 3; i++)
      sum = nir_fadd(b, sum, vp870_nir_unpack(b, l->format, &texels[i]));

   return vp870_nir_pack(b, l->format, nir_fmul_imm(b, sum, 1.0 / 3));
}

static struct vp870_pixel
select_pixel(nir_builder *b, nir_def *condition, struct vp870_pixel then,
             struct vp870_pixel otherwise)
{
   for (unsigned i = 0; i < 4 && then.words[i]; i++)
      then.words[i] =
         nir_bcsel(b, condition, then.words[i], otherwise.words[i]);

   return then;
}

void
vp870_cube_cross_edges(const struct vp870_lookup *l,
                       const struct vp870_level *level,
                       struct vp870_footprint *f)
{
   nir_builder *b = l->b;
   const struct vp870_span *x = &f->spans[0], *y = &f->spans[1];
   struct vp870_pixel beyond[2][2];

   for (unsigned axis = 0; axis < 2; axis++) {
      nir_def *offsets[2];

      locate_beyond(l, level, f, axis, offsets);

      for (unsigned i = 0; i < 2; i++)
         beyond[axis][i] = vp870_tex_load(l, l->texel_bytes, offsets[i]);
   }

   /* Clamping made both indices of a broken span those of the texel inside, so
    * at a corner the first of each kind of texel is one of the three. Depths
    * and integers have no mean, and take one of them.
    */
   const struct vp870_pixel meeting[] = {vp870_footprint_texel(l, f, 0),
                                         beyond[0][0], beyond[1][0]};
   const struct vp870_pixel inside[] = {meeting[0],
                                        vp870_footprint_texel(l, f, 2)};
   struct vp870_pixel corner = meeting[0];

   if (vp870_format_can_pack(l->format) &&
       !vp870_format_is_integer(l->format)) {
      nir_push_if(b, nir_vote_any(b, 1, nir_iand(b, x->breaks, y->breaks)));
      const struct vp870_pixel mean = corner_texel(l, meeting);
      nir_pop_if(b, NULL);

      for (unsigned i = 0; i < 4 && mean.words[i]; i++)
         corner.words[i] = nir_if_phi(b, mean.words[i], corner.words[i]);
   }

   for (unsigned texel = 0; texel < 4; texel++) {
      const unsigned i = texel % 2, j = texel / 2;
      struct vp870_pixel pixel = select_pixel(
         b, x->outside[i], select_pixel(b, y->outside[j], corner, beyond[0][j]),
         beyond[1][i]);
      nir_def *where = nir_ior(b, x->outside[i], y->outside[j]);

      /* When the first of a row is outside, the second was loaded in its place.
       */
      if (i == 1) {
         pixel = select_pixel(b, where, pixel, inside[j]);
         where = nir_ior(b, where, x->breaks);
      }

      vp870_footprint_replace(l, f, texel, where, &pixel);
   }
}
