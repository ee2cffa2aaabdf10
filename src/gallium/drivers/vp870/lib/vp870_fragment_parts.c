/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* A wave handles each sample of its pixels in turn, or with per-sample shading
 * the one that it was launched for. Either way, "sample k" below is the k-th of
 * those that it handles.
 */

#include "lib/vp870_fragment_parts.h"

#include "lib/vp870_blend.h"
#include "lib/vp870_depth_stencil.h"
#include "util/u_dual_blend.h"

struct part {
   nir_builder b;
   const struct vp870_fragment_key *key;
   unsigned num_samples;
   nir_def *x, *y; /* of the pixel's centre, or of the one sample */
   nir_def *alive[VP870_MAX_SAMPLES];
};

enum test_mode {
   TEST_NONE,
   TEST_ONLY,
   TEST_AND_UPDATE,
};

/* Updates wait for the epilog if the body can still kill samples. Testing early
 * all the same saves shading, unless failing samples change the stencil.
 */
static enum test_mode
early_tests(const struct vp870_fragment_key *key)
{
   const bool writes = vp870_depth_stencil_writes(&key->zs);

   if (vp870_fragment_tests_late(key))
      return TEST_NONE;
   if (writes &&
       (key->shader.early_fragment_tests || !vp870_fragment_kills(key)))
      return TEST_AND_UPDATE;
   if (vp870_depth_stencil_tests(&key->zs) &&
       !vp870_stencil_writes_on_failure(&key->zs))
      return TEST_ONLY;
   return TEST_NONE;
}

static enum test_mode
late_tests(const struct vp870_fragment_key *key)
{
   const enum test_mode early = early_tests(key);

   if (early != TEST_AND_UPDATE && vp870_depth_stencil_writes(&key->zs))
      return TEST_AND_UPDATE;
   if (early == TEST_NONE && vp870_depth_stencil_tests(&key->zs))
      return TEST_ONLY;
   return TEST_NONE;
}

static struct part
begin_part(const struct vp870_fragment_key *key, const char *name)
{
   return (struct part){
      .b = nir_builder_init_simple_shader(MESA_SHADER_FRAGMENT,
                                          &vp870_nir_options, "%s", name),
      .key = key,
      .num_samples = key->per_sample ? 1 : key->samples,
   };
}

static nir_def *
sample_id(struct part *p, unsigned k)
{
   return p->key->per_sample
             ? vp870_nir_import_scalar(&p->b, VP870_FS_S_SAMPLE_ID)
             : nir_imm_int(&p->b, (int)k);
}

static nir_def *
sample_plane(struct part *p, unsigned first_plane, enum pipe_format format,
             unsigned k)
{
   const unsigned words = vp870_pixel_words(util_format_get_blocksize(format));

   if (!p->key->per_sample)
      return nir_imm_int(&p->b, (int)(first_plane + k * words));

   return nir_iadd_imm(&p->b, nir_imul_imm(&p->b, sample_id(p, k), words),
                       first_plane);
}

static nir_def *
sample_position(struct part *p, nir_def *centre, unsigned axis, unsigned k)
{
   const unsigned word = VP870_U(fragment, sample_offsets) + 2 * k + axis;

   if (p->key->per_sample || !p->key->multisample)
      return centre;
   return nir_fadd(&p->b, centre, vp870_nir_uniform(&p->b, word));
}

static nir_def *
evaluate_plane(nir_builder *b, unsigned word, nir_def *x, nir_def *y)
{
   nir_def *c = vp870_nir_primitive(b, word);
   nir_def *dx = vp870_nir_primitive(b, word + 1);
   nir_def *dy = vp870_nir_primitive(b, word + 2);

   return vp870_nir_op(b, VP870_OP_FFMA, dy, y,
                       vp870_nir_op(b, VP870_OP_FFMA, dx, x, c));
}

static void
mask_samples(struct part *p, nir_def *mask)
{
   nir_builder *b = &p->b;

   for (unsigned k = 0; k < p->num_samples; k++) {
      nir_def *bit = nir_iand_imm(b, nir_ushr(b, mask, sample_id(p, k)), 1);

      p->alive[k] = nir_iand(b, p->alive[k], nir_ine_imm(b, bit, 0));
   }
}

static nir_def *
any_sample_alive(struct part *p)
{
   nir_def *any = p->alive[0];

   for (unsigned k = 1; k < p->num_samples; k++)
      any = nir_ior(&p->b, any, p->alive[k]);

   return any;
}

static void
test_depth_stencil(struct part *p, enum test_mode mode, nir_def *depth,
                   nir_def *stencil_ref)
{
   const struct vp870_fragment_key *key = p->key;

   for (unsigned k = 0; mode != TEST_NONE && k < p->num_samples; k++) {
      struct vp870_depth_stencil_sample sample = {
         .plane = sample_plane(p, key->depth_plane, key->zs.format, k),
         .alive = p->alive[k],
         .depth = depth,
         .stencil_ref = stencil_ref,
      };

      if (!depth) {
         nir_def *x = sample_position(p, p->x, 0, k);
         nir_def *y = sample_position(p, p->y, 1, k);

         sample.depth = evaluate_plane(&p->b, VP870_Q(z), x, y);
      }

      p->alive[k] = vp870_nir_depth_stencil(&p->b, &key->zs, &sample,
                                            mode == TEST_AND_UPDATE);
   }
}

static void
count_samples(struct part *p)
{
   for (unsigned k = 0; p->key->counts_samples && k < p->num_samples; k++)
      vp870_nir_control(&p->b, VP870_OP_COUNT, p->alive[k]);
}

static nir_def *
shading_position(struct part *p, unsigned axis)
{
   nir_builder *b = &p->b;
   nir_def *pixel = vp870_nir_pixel(b, VP870_IMPORT_PIXEL_X + axis, 0);
   nir_def *centre =
      vp870_nir_op(b, VP870_OP_FSUB, pixel,
                   vp870_nir_primitive(b, VP870_Q(origin_x) + axis), NULL);

   if (!p->key->per_sample)
      return centre;

   nir_def *offset =
      nir_iadd_imm(b, nir_ishl_imm(b, sample_id(p, 0), 3),
                   4 * (VP870_U(fragment, sample_offsets) + axis));

   return nir_fadd(b, centre,
                   nir_load_ubo(b, 1, 32, nir_imm_int(b, VP870_DESC_UNIFORMS),
                                offset, .align_mul = 4, .range = ~0u));
}

/* The centre of a fully covered pixel, and else its first covered sample. */
static void
export_centroid(struct part *p)
{
   nir_builder *b = &p->b;

   for (unsigned axis = 0; axis < 2; axis++) {
      nir_def *centre = axis ? p->y : p->x;
      nir_def *position = centre;

      if (p->num_samples > 1) {
         nir_def *all = nir_imm_true(b);

         for (unsigned k = p->num_samples; k-- > 0;) {
            all = nir_iand(b, all, p->alive[k]);
            position = nir_bcsel(b, p->alive[k],
                                 sample_position(p, centre, axis, k), position);
         }
         position = nir_bcsel(b, all, centre, position);
      }

      vp870_nir_export(b, VP870_FS_V_CENTROID_X + axis, position);
   }
}

static void
export_sample_mask(struct part *p)
{
   nir_builder *b = &p->b;
   const unsigned num_samples = p->key->multisample ? p->num_samples : 1;
   nir_def *mask = nir_imm_int(b, 0);

   for (unsigned k = 0; k < num_samples; k++) {
      mask = nir_ior(b, mask,
                     nir_ishl(b, nir_b2i32(b, p->alive[k]), sample_id(p, k)));
   }

   vp870_nir_export(b, VP870_FS_V_SAMPLE_MASK_IN, mask);
}

static void
fetch_depth_stencil(struct part *p)
{
   const struct vp870_fragment_key *key = p->key;
   nir_builder *b = &p->b;
   nir_def *plane = sample_plane(p, key->depth_plane, key->zs.format, 0);

   if (key->shader.fetches_depth) {
      vp870_nir_export(b, VP870_FS_V_FETCH_DEPTH,
                       vp870_nir_stored_depth(b, key->zs.format, plane));
   }
   if (key->shader.fetches_stencil) {
      vp870_nir_export(b, VP870_FS_V_FETCH_STENCIL,
                       vp870_nir_stored_stencil(b, key->zs.format, plane));
   }
}

static void
fetch_colors(struct part *p)
{
   nir_builder *b = &p->b;

   u_foreach_bit (i, p->key->shader.colors_fetched) {
      const struct vp870_color_key *color = &p->key->colors[i];
      if (color->format == PIPE_FORMAT_NONE)
         continue;

      const struct vp870_pixel pixel = vp870_nir_load_tile_pixel(
         b, color->format,
         sample_plane(p, color->first_plane, color->format, 0));
      nir_def *rgba = vp870_nir_unpack(b, color->format, &pixel);

      for (unsigned c = 0; c < 4; c++) {
         vp870_nir_export(b, VP870_FS_V_FETCH_COLOR + 4 * i + c,
                          nir_channel(b, rgba, c));
      }
   }
}

nir_shader *
vp870_build_fragment_prolog(const struct vp870_fragment_key *key)
{
   struct part p = begin_part(key, "fragment prolog");
   const struct vp870_fragment_interface *shader = &key->shader;
   const enum test_mode tests = early_tests(key);
   nir_builder *b = &p.b;

   p.x = shading_position(&p, 0);
   p.y = shading_position(&p, 1);
   vp870_nir_export(b, VP870_FS_V_X, p.x);
   vp870_nir_export(b, VP870_FS_V_Y, p.y);

   for (unsigned k = 0; k < p.num_samples; k++) {
      p.alive[k] = vp870_nir_pixel(
         b,
         key->per_sample ? VP870_IMPORT_SHADED_COVERAGE : VP870_IMPORT_COVERAGE,
         k);
   }

   if (shader->reads_centroid)
      export_centroid(&p);
   if (key->has_sample_mask)
      mask_samples(&p, vp870_nir_uniform(b, VP870_U(fragment, sample_mask)));
   if (shader->reads_sample_mask && !shader->post_depth_coverage)
      export_sample_mask(&p);

   fetch_depth_stencil(&p);
   test_depth_stencil(&p, tests, NULL, NULL);

   if (shader->early_fragment_tests)
      count_samples(&p);

   nir_def *live = any_sample_alive(&p);

   if (tests != TEST_NONE || key->per_sample || key->has_sample_mask)
      vp870_nir_control(b, VP870_OP_ENDN, live);

   if (shader->reads_sample_mask && shader->post_depth_coverage)
      export_sample_mask(&p);
   fetch_colors(&p);

   vp870_nir_export(b, VP870_FS_P_LIVE, live);
   for (unsigned k = 0; p.num_samples > 1 && k < p.num_samples; k++)
      vp870_nir_export(b, VP870_FS_P_SAMPLE + k, p.alive[k]);

   return b->shader;
}

static nir_def *
smooth_coverage(struct part *p)
{
   nir_builder *b = &p->b;
   nir_def *planes[4];
   nir_def *polygon = NULL;

   for (unsigned i = 0; i < 4; i++) {
      planes[i] = evaluate_plane(b, VP870_Q(smooth) + 3 * i, p->x, p->y);

      nir_def *edge = nir_fsat(b, planes[i]);
      polygon = polygon ? nir_fmul(b, polygon, edge) : edge;
   }

   nir_def *radius = vp870_nir_primitive(b, VP870_Q(smooth[2].c));
   nir_def *distance = nir_fsqrt(
      b, nir_ffma(b, planes[0], planes[0], nir_fmul(b, planes[1], planes[1])));
   nir_def *disc = nir_fsat(b, nir_fsub(b, radius, distance));
   nir_def *is_disc = vp870_nir_primitive(b, VP870_Q(is_disc));

   return nir_bcsel(b, nir_ine_imm(b, is_disc, 0), disc, polygon);
}

/* An alpha of n / samples covers exactly n samples, with dithering or without.
 */
static void
alpha_to_coverage(struct part *p, nir_def *alpha)
{
   nir_builder *b = &p->b;
   nir_def *bias = nir_imm_float(b, 0.5f);

   if (p->key->dithers_coverage) {
      /* Two bits for each pixel of the quad: a Bayer matrix. */
      nir_def *pixel = nir_iand_imm(b, nir_load_subgroup_invocation(b), 3);
      nir_def *rank = nir_iand_imm(
         b, nir_ushr(b, nir_imm_int(b, 0x78), nir_ishl_imm(b, pixel, 1)), 3);

      bias = nir_ffma_imm12(b, nir_i2f32(b, rank), 0.25, 0.125);
   }

   nir_def *level = nir_fsub(b, nir_fmul_imm(b, alpha, p->key->samples), bias);

   for (unsigned k = 0; k < p->num_samples; k++) {
      p->alive[k] = nir_iand(b, p->alive[k],
                             nir_flt(b, nir_i2f32(b, sample_id(p, k)), level));
   }
}

static void
import_color(struct part *p, unsigned index, enum pipe_format format,
             nir_def *coverage, nir_def *color[4])
{
   nir_builder *b = &p->b;

   for (unsigned c = 0; c < 4; c++)
      color[c] = vp870_nir_import(b, VP870_FS_V_COLOR + 4 * index + c);

   if (util_format_is_pure_integer(format))
      return;

   for (unsigned c = 0; p->key->clamps_color && c < 4; c++)
      color[c] = nir_fsat(b, color[c]);
   if (coverage)
      color[3] = nir_fmul(b, color[3], coverage);
}

static unsigned
color_source(const struct vp870_fragment_key *key, unsigned surface)
{
   return key->shader.broadcasts_color ? 0 : surface;
}

bool
vp870_fragment_writes_color(const struct vp870_fragment_key *key,
                            unsigned surface)
{
   return key->colors[surface].blend.colormask &&
          (key->shader.colors_written &
           BITFIELD_BIT(color_source(key, surface)));
}

static bool
uses_second_source(const struct pipe_rt_blend_state *blend)
{
   return util_blend_factor_is_dual_src(blend->rgb_src_factor) ||
          util_blend_factor_is_dual_src(blend->rgb_dst_factor) ||
          util_blend_factor_is_dual_src(blend->alpha_src_factor) ||
          util_blend_factor_is_dual_src(blend->alpha_dst_factor);
}

static void
write_surface(struct part *p, unsigned surface, nir_def *coverage)
{
   const struct vp870_fragment_key *key = p->key;
   const struct vp870_color_key *color = &key->colors[surface];
   struct vp870_blend_sources sources = {0};

   import_color(p, color_source(key, surface), color->format, coverage,
                sources.color);
   if (uses_second_source(&color->blend))
      import_color(p, 1, color->format, NULL, sources.second);

   if (key->alpha_to_one && !util_format_is_pure_integer(color->format)) {
      sources.color[3] = nir_imm_float(&p->b, 1.0f);
      if (sources.second[3])
         sources.second[3] = sources.color[3];
   }

   for (unsigned k = 0; k < p->num_samples; k++) {
      vp870_nir_write_color(
         &p->b, color, key->logic_op, &sources,
         sample_plane(p, color->first_plane, color->format, k), p->alive[k]);
   }
}

nir_shader *
vp870_build_fragment_epilog(const struct vp870_fragment_key *key)
{
   struct part p = begin_part(key, "fragment epilog");
   const struct vp870_fragment_interface *shader = &key->shader;
   nir_builder *b = &p.b;
   nir_def *live = vp870_nir_import_predicate(b, VP870_FS_P_LIVE);
   nir_def *coverage = NULL;
   nir_def *first_color[4];

   p.x = vp870_nir_import(b, VP870_FS_V_X);
   p.y = vp870_nir_import(b, VP870_FS_V_Y);

   if (key->smooth) {
      coverage = smooth_coverage(&p);
      live = nir_iand(b, live, nir_flt(b, nir_imm_float(b, 0.0f), coverage));
   }

   import_color(&p, 0, key->colors[0].format, coverage, first_color);

   if (key->alpha_func != PIPE_FUNC_ALWAYS) {
      nir_def *alpha =
         key->alpha_to_one ? nir_imm_float(b, 1.0f) : first_color[3];
      nir_def *ref = vp870_nir_uniform(b, VP870_U(fragment, alpha_ref));

      live = nir_iand(b, live,
                      vp870_nir_compare(b, key->alpha_func, true, alpha, ref));
   }

   p.alive[0] = live;
   for (unsigned k = 0; p.num_samples > 1 && k < p.num_samples; k++) {
      p.alive[k] = vp870_nir_import_predicate(b, VP870_FS_P_SAMPLE + k);
      if (vp870_fragment_kills(key))
         p.alive[k] = nir_iand(b, p.alive[k], live);
   }

   if (key->alpha_to_coverage)
      alpha_to_coverage(&p, first_color[3]);
   if (shader->writes_sample_mask && key->multisample)
      mask_samples(&p, vp870_nir_import(b, VP870_FS_V_SAMPLE_MASK));

   nir_def *depth =
      shader->writes_depth ? vp870_nir_import(b, VP870_FS_V_DEPTH) : NULL;
   nir_def *stencil_ref =
      shader->writes_stencil ? vp870_nir_import(b, VP870_FS_V_STENCIL) : NULL;

   test_depth_stencil(&p, late_tests(key), depth, stencil_ref);

   if (!shader->early_fragment_tests)
      count_samples(&p);

   for (unsigned i = 0; i < VP870_MAX_COLOR_SURFACES; i++) {
      if (vp870_fragment_writes_color(key, i))
         write_surface(&p, i, coverage);
   }

   return b->shader;
}
