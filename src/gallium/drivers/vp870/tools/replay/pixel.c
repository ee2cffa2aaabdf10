/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The history of one pixel.
 *
 * Each draw first runs as a probe that changes nothing, with no culling and the
 * pixel as its scissor, to find the primitives that never reach a program. Then
 * it runs for real, with the depth test left wholly to the fragment program.
 */

#include "tools/replay/commands.h"
#include "tools/replay/explain.h"
#include "tools/replay/picture.h"
#include "tools/tool.h"
#include "util/u_math.h"

#define MAX_REJECTIONS VP870_MAX_SAMPLES

struct history {
   struct stepper stepper;
   struct player *player;
   uint32_t x, y; /* in the framebuffer */
   bool traces;

   const struct vp870_draw_state *state; /* as recorded */
   bool is_probing, is_announced;
   struct origin geometry_faults; /* of the stages before the rasteriser */

   /* The wave in hand, and its subroutine. */
   struct provenance provenance[2];
   unsigned lane; /* VP870_LANES outside the fragment stage */
   struct origin faults, rejections[MAX_REJECTIONS];
   unsigned num_rejections, num_writes;
};

static const struct vp870_framebuffer *
framebuffer(const struct history *h)
{
   return &h->player->framebuffer.framebuffer;
}

static void
announce_draw(struct history *h)
{
   if (!h->is_announced) {
      replay_describe_draw(stdout, h->player);
      putchar('\n');
      h->is_announced = true;
   }
}

static void
print_primitive(struct history *h, const struct vp870_primitive *primitive)
{
   const struct vp870_linkage *linkage = vp870_pointer(h->state->linkage);

   announce_draw(h);
   fputs("  primitive", stdout);
   if (linkage->num_varyings < VP870_MAX_VARYINGS)
      printf(" %u", fui(primitive->varyings[linkage->num_varyings].base[0]));

   printf(", %s-facing", primitive->front_facing ? "front" : "back");
}

static bool
contains(struct vp870_rect rect, uint32_t x, uint32_t y)
{
   return x >= rect.min_x && x < rect.max_x && y >= rect.min_y &&
          y < rect.max_y;
}

static bool
draws_polygons(const struct history *h)
{
   const struct vp870_packet_draw *draw = (const void *)h->player->packet;

   if (h->state->stages[VP870_STAGE_GEOMETRY])
      return h->state->gs.topology == VP870_TRIANGLE_STRIP;
   if (h->state->stages[VP870_STAGE_TESS_EVAL])
      return !h->state->tess.point_mode &&
             h->state->tess.domain != VP870_TESS_ISOLINES;

   return draw->topology >= VP870_TRIANGLES &&
          draw->topology != VP870_LINES_ADJACENCY &&
          draw->topology != VP870_LINE_STRIP_ADJACENCY;
}

static void
judge_probe(struct history *h, const struct vp870_primitive *primitive)
{
   const struct vp870_raster_state *raster = vp870_pointer(h->state->raster);
   const struct vp870_viewport *viewports = vp870_pointer(h->state->viewports);
   const uint32_t cull = primitive->front_facing ? VP870_RASTER_CULL_FRONT
                                                 : VP870_RASTER_CULL_BACK;
   bool is_in_scissor = false;

   for (unsigned i = 0; i < h->state->num_viewports; i++)
      is_in_scissor |= contains(viewports[i].scissor, h->x, h->y);

   const bool is_culled = draws_polygons(h) && (raster->flags & cull);

   if (is_culled || !is_in_scissor) {
      print_primitive(h, primitive);
      puts(is_culled ? ":\n    rejected by face culling"
                     : ":\n    rejected by the scissor test");
   }
}

static bool
find_lane(struct history *h, const struct stepped_wave *wave)
{
   alignas(64) uint32_t x[VP870_LANES], y[VP870_LANES];

   u_foreach_bit (i, stepped_pixels(wave, framebuffer(h)->samples, x, y)) {
      if (x[i] == h->x && y[i] == h->y) {
         h->lane = i;
         return true;
      }
   }

   return false;
}

static bool
begin_wave(struct stepper *stepper, struct stepped_wave *wave)
{
   struct history *h = container_of(stepper, struct history, stepper);

   if (stepper->caller) {
      wave->is_watched = stepper->caller->is_watched;
      if (wave->is_watched)
         provenance_begin(&h->provenance[1], &h->provenance[0]);
      return true;
   }

   if (!wave->fragment) {
      wave->is_watched = !h->is_probing && !wave->program->info.has_barrier;
      h->lane = VP870_LANES;
   } else if (find_lane(h, wave)) {
      const struct vp870_primitive *primitive =
         wave->fragment
            ->primitive[wave->shape == VP870_WAVE_BLOCK ? 0 : h->lane / 4];

      if (h->is_probing) {
         judge_probe(h, primitive);
         return false;
      }

      print_primitive(h, primitive);
      if (h->state->fragment_flags & VP870_FRAGMENT_PER_SAMPLE)
         printf(", sample %u", wave->frame->s[VP870_FS_S_SAMPLE_ID]);
      puts(":");

      wave->is_watched = true;
      h->faults = (struct origin){0};
      h->num_rejections = h->num_writes = 0;
   }

   if (wave->is_watched)
      provenance_begin(&h->provenance[0], NULL);

   return !wave->fragment || !h->is_probing;
}

static void
end_wave(struct stepper *stepper, const struct stepped_wave *wave)
{
   struct history *h = container_of(stepper, struct history, stepper);

   if (wave->is_watched && stepper->caller)
      provenance_return(&h->provenance[1], &h->provenance[0]);

   if (!wave->is_watched || !wave->fragment)
      return;

   for (unsigned i = 0; i < h->num_rejections; i++)
      explain_rejection(stdout, &h->player->reader, h->rejections[i]);
   if (!h->num_rejections && !h->num_writes)
      puts("    wrote nothing");

   explain_faults(stdout, &h->player->reader, h->faults, 4);
}

static struct provenance *
provenance_of(struct history *h, const struct stepped_wave *wave)
{
   return &h->provenance[wave->program->info.stage == VP870_STAGE_SUBROUTINE];
}

static void
before_instr(struct stepper *stepper, const struct stepped_wave *wave)
{
   provenance_before(
      provenance_of(container_of(stepper, struct history, stepper), wave),
      wave);
}

static unsigned
first_plane(const struct history *h, unsigned surface)
{
   unsigned planes = 0;

   for (unsigned i = 0; i < surface; i++)
      planes += framebuffer(h)->samples *
                vp870_pixel_words(framebuffer(h)->surfaces[i].pixel_bytes);

   return planes;
}

static void
print_surface(unsigned surface)
{
   if (surface == VP870_DEPTH_SURFACE)
      fputs("depth and stencil", stdout);
   else
      printf("colour %u", surface);
}

static void
print_write(struct history *h, uint32_t plane, uint32_t word)
{
   for (unsigned surface = 0; surface < VP870_MAX_SURFACES; surface++) {
      const unsigned words =
         vp870_pixel_words(framebuffer(h)->surfaces[surface].pixel_bytes);
      const uint32_t index = plane - first_plane(h, surface);

      if (index >= words * framebuffer(h)->samples)
         continue;

      printf("    wrote 0x%08x to ", word);
      print_surface(surface);
      if (framebuffer(h)->samples > 1)
         printf(", sample %u", index / words);
      if (words > 1)
         printf(", word %u", index % words);

      putchar('\n');
      h->num_writes++;
   }
}

static void
note_rejection(struct history *h, struct origin origin)
{
   origin_merge(&h->faults, origin);

   for (unsigned i = 0; i < h->num_rejections; i++) {
      if (h->rejections[i].test == origin.test)
         return;
   }

   if (origin.test != TEST_COVERAGE && h->num_rejections < MAX_REJECTIONS)
      h->rejections[h->num_rejections++] = origin;
}

static bool
stores_in_lane(const struct provenance *p, const struct vp870_instr *instr,
               unsigned lane)
{
   return vp870_takes_descriptor(instr->op) &&
          vp870_opcode_infos[instr->op].side_effects &&
          (instr->op == VP870_OP_STORESTR || p->values[3][lane]);
}

static void
watch_fragment(struct history *h, struct provenance *p,
               const struct stepped_wave *wave)
{
   const struct vp870_instr *instr = stepped_instr(wave);
   const unsigned lane = h->lane;

   if (instr->op == VP870_OP_STTILE && p->values[1][lane]) {
      print_write(h, p->values[0][lane], p->values[2][lane]);
      origin_merge(&h->faults, p->sources[2][lane]);
   } else if (instr->op == VP870_OP_STTILE) {
      note_rejection(h, p->sources[1][lane]);
   } else if (instr->op == VP870_OP_ENDN && !p->values[0][lane]) {
      note_rejection(h, p->sources[0][lane]);
   } else if (stores_in_lane(p, instr, lane)) {
      struct origin origin = provenance_of_instr(p, wave, lane);

      if (p->values[0][lane] != VP870_DESC_SCRATCH)
         origin_merge(&h->faults, origin);
   }
}

static void
watch_geometry(struct history *h, struct provenance *p,
               const struct stepped_wave *wave)
{
   const bool is_preamble = wave->program->info.stage == VP870_STAGE_PREAMBLE;

   u_foreach_bit (lane, is_preamble ? 1 : wave->frame->p[VP870_P_ACTIVE]) {
      if (stores_in_lane(p, stepped_instr(wave), lane) &&
          p->values[0][lane] != VP870_DESC_SCRATCH)
         origin_merge(&h->geometry_faults, provenance_of_instr(p, wave, lane));
   }
}

static void
after_instr(struct stepper *stepper, const struct stepped_wave *wave)
{
   struct history *h = container_of(stepper, struct history, stepper);
   struct provenance *p = provenance_of(h, wave);

   provenance_after(p, wave);

   if (h->traces && h->lane < VP870_LANES)
      explain_step(stdout, p, wave, h->lane);

   if (wave->fragment)
      watch_fragment(h, p, wave);
   else if (p == h->provenance)
      watch_geometry(h, p, wave);
}

static bool
can_probe(const struct vp870_draw_state *state)
{
   for (unsigned i = 0; i < VP870_STAGE_FRAGMENT; i++) {
      const struct vp870_stage_state *stage = vp870_pointer(state->stages[i]);

      if (stage && stage->has_side_effects)
         return false;
   }

   return state->num_viewports <= VP870_MAX_VIEWPORTS;
}

static void
run_draw(struct history *h, bool is_probe)
{
   struct vp870_packet_draw draw =
      *(const struct vp870_packet_draw *)h->player->packet;
   struct vp870_draw_state state = *h->state;
   struct vp870_linkage linkage =
      *(const struct vp870_linkage *)vp870_pointer(state.linkage);
   struct vp870_raster_state raster =
      *(const struct vp870_raster_state *)vp870_pointer(state.raster);
   struct vp870_viewport viewports[VP870_MAX_VIEWPORTS];

   if (linkage.num_varyings < VP870_MAX_VARYINGS) {
      linkage.varyings[linkage.num_varyings++] = (struct vp870_varying){
         VP870_SOURCE_PRIMITIVE_ID, VP870_SOURCE_PRIMITIVE_ID, 0xf};
   }

   draw.state = vp870_address(&state);
   state.linkage = vp870_address(&linkage);
   state.raster = vp870_address(&raster);
   state.fragment_flags &=
      ~(VP870_FRAGMENT_DROP_FARTHER | VP870_FRAGMENT_DROP_NEARER);

   if (is_probe) {
      for (unsigned i = 0; i < state.num_viewports; i++) {
         viewports[i] =
            ((const struct vp870_viewport *)vp870_pointer(state.viewports))[i];
         viewports[i].scissor =
            (struct vp870_rect){h->x, h->y, h->x + 1, h->y + 1};
      }

      raster.flags &= ~(VP870_RASTER_CULL_FRONT | VP870_RASTER_CULL_BACK);
      state.viewports = vp870_address(viewports);
      state.xfb = state.statistics = state.sample_counter = 0;
      state.fragment_flags = state.surfaces_written = state.surfaces_replaced =
         0;
   }

   h->is_probing = is_probe;
   player_queue(h->player, &draw.header);
   player_finish(h->player);
   h->is_probing = false;
}

static void
follow_draw(struct history *h)
{
   h->state = vp870_pointer(
      ((const struct vp870_packet_draw *)h->player->packet)->state);
   h->provenance[0].first_depth_plane = first_plane(h, VP870_DEPTH_SURFACE);

   if (can_probe(h->state))
      run_draw(h, true);
   run_draw(h, false);

   /* A NaN in a position may be the reason that nothing touched the pixel. */
   if (h->geometry_faults.nan ||
       (h->is_announced && h->geometry_faults.out_of_bounds)) {
      announce_draw(h);
      puts("  before the rasteriser, in any of its primitives:");
      explain_faults(stdout, &h->player->reader, h->geometry_faults, 4);
   }
}

static void
follow_clear(struct history *h)
{
   const struct vp870_packet_clear *clear = (const void *)h->player->packet;

   if (clear->surface < VP870_MAX_SURFACES &&
       contains(clear->rect, h->x, h->y)) {
      const unsigned words = vp870_pixel_words(
         framebuffer(h)->surfaces[clear->surface].pixel_bytes);

      announce_draw(h);
      fputs("    wrote", stdout);
      for (unsigned i = 0; i < MIN2(words, ARRAY_SIZE(clear->value)); i++)
         printf(" 0x%08x", clear->value[i] & clear->mask[i]);

      fputs(" to ", stdout);
      print_surface(clear->surface);
      putchar('\n');
   }
}

/* Returns false if the note has no picture with this pixel. */
static bool
read_colour(struct player *player, const struct vp870_packet_note *note,
            uint32_t x, uint32_t y, uint8_t rgba[4])
{
   struct vp870_packet_note pixel = *note;

   if (x >= note->width || y >= note->height)
      return false;

   pixel.width = pixel.height = 1;
   pixel.picture.base += (int64_t)(note->bottom_up ? note->height - 1 - y : y) *
                            (int32_t)note->picture.row_stride +
                         (uint64_t)x * note->picture.pixel_bytes;

   const struct picture picture = picture_read(player, &pixel);

   if (picture.pixels)
      memcpy(rgba, picture.pixels, 4);

   free(picture.pixels);
   return picture.width;
}

static void
print_colour(const char *words, const uint8_t rgba[4])
{
   printf("%s red %u, green %u, blue %u, alpha %u\n", words, rgba[0], rgba[1],
          rgba[2], rgba[3]);
}

static bool
is_whole_draw(const struct player *player)
{
   const struct vp870_packet_draw *draw = (const void *)player->packet;
   const struct vp870_draw_state *state = draw->header.type == VP870_PACKET_DRAW
                                             ? vp870_pointer(draw->state)
                                             : NULL;

   return state && state->linkage && state->raster;
}

static void
follow_packet(struct history *h, uint32_t x, uint32_t y)
{
   struct player *player = h->player;
   uint8_t before[4] = {0}, after[4] = {0};

   h->x = x;
   h->y = player_flip_row(player, y);
   h->is_announced = false;
   player_finish(player);
   read_colour(player, &player->target, x, y, before);

   if (is_whole_draw(player) || player->packet->type == VP870_PACKET_PREAMBLE)
      player_interpose(player, &h->stepper.interposer);

   if (is_whole_draw(player)) {
      follow_draw(h);
   } else {
      player_queue(player, player->packet);
      player_finish(player);
      if (player->packet->type == VP870_PACKET_CLEAR)
         follow_clear(h);
   }

   player_interpose(player, NULL);

   if (read_colour(player, &player->target, x, y, after) &&
       memcmp(before, after, 4) != 0) {
      announce_draw(h);
      print_colour("  the pixel is now", after);
   }

   if (player->is_draw) {
      h->geometry_faults = (struct origin){0};
      ralloc_free(h->provenance[0].events);
      h->provenance[0].events = ralloc_context(NULL);
   }
}

void
replay_pixel(struct player *player, const struct goal *goal, uint32_t x,
             uint32_t y, bool traces)
{
   if (x >= goal->picture.width || y >= goal->picture.height) {
      tool_fail("pixel %u,%u is outside the picture, which is %ux%u", x, y,
                goal->picture.width, goal->picture.height);
   }

   struct history *h = tool_allocated(calloc(1, sizeof(*h)));
   uint8_t rgba[4];

   h->player = player;
   h->traces = traces;
   h->provenance[0].events = ralloc_context(NULL);
   h->stepper = (struct stepper){.begin = begin_wave,
                                 .end = end_wave,
                                 .before = before_instr,
                                 .after = after_instr};
   stepper_init(&h->stepper);
   printf("pixel %u,%u in frame %u\n", x, y, goal->frame);

   while (player_next(player, goal)) {
      if (player->frame == goal->frame && player_draws_to(player, goal) &&
          (player->is_draw || player->packet->type == VP870_PACKET_PREAMBLE))
         follow_packet(h, x, y);
      else
         player_queue(player, player->packet);
   }

   if (read_colour(player, &goal->picture, x, y, rgba))
      print_colour("in the end it is", rgba);

   ralloc_free(h->provenance[0].events);
   free(h);
}
