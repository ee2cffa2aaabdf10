/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* One frame as a web page. This file writes the data, as JSON, and report.html
 * shows it. A draw's picture holds only the pixels that the draw changed.
 */

#include <inttypes.h>
#include <math.h>

#include "tools/replay/commands.h"
#include "tools/replay/picture.h"
#include "tools/replay/stepper.h"
#include "tools/tool.h"
#include "util/memstream.h"
#include "util/set.h"

extern const char *const report_html;

#define DATA_MARKER "@DATA@"

struct heat {
   uint32_t fragments;
   float instructions;
};

struct report {
   struct stepper stepper;
   struct player *player;
   const struct goal *goal;
   FILE *out;

   struct heat *heat; /* for each pixel of the goal's picture */
   struct picture shown;
   struct set *programs;

   /* Of the draw in hand. */
   struct util_dynarray draw_programs;
   uint64_t instructions, fragments, fragment_waves;
};

static void
note_program(struct report *r, const struct vp870_program *program)
{
   util_dynarray_foreach (&r->draw_programs, const struct vp870_program *,
                          known) {
      if (*known == program)
         return;
   }

   util_dynarray_append(&r->draw_programs, const struct vp870_program *,
                        program);
   _mesa_set_add(r->programs, program);
}

static void
count_wave(struct stepper *stepper, const struct stepped_wave *wave)
{
   struct report *r = container_of(stepper, struct report, stepper);
   alignas(64) uint32_t x[VP870_LANES], y[VP870_LANES];

   note_program(r, wave->program);
   if (!stepper->caller)
      r->instructions += wave->executed;
   if (!wave->fragment)
      return;

   const uint32_t covered =
      stepped_pixels(wave, r->player->framebuffer.framebuffer.samples, x, y);
   const struct vp870_packet_note *picture = &r->goal->picture;

   r->fragments += util_bitcount(covered);
   r->fragment_waves++;

   u_foreach_bit (i, player_draws_to(r->player, r->goal) ? covered : 0) {
      if (x[i] < picture->width && y[i] < picture->height) {
         struct heat *heat =
            &r->heat[player_flip_row(r->player, y[i]) * picture->width + x[i]];

         heat->fragments++;
         heat->instructions +=
            (float)wave->executed / (float)util_bitcount(covered);
      }
   }
}

/* No text can end the string, or the script element that it stands in. */
static void
put_string(FILE *out, const char *text, size_t max_length)
{
   fputc('"', out);

   for (size_t i = 0; i < max_length && text[i]; i++) {
      const unsigned char c = text[i];

      if (c == '\n')
         fputs("\\n", out);
      else
         fprintf(out, c < ' ' || strchr("\"\\<>&", c) ? "\\u%04x" : "%c", c);
   }

   fputc('"', out);
}

static void
put_png(FILE *out, const struct picture *picture, bool keeps_alpha)
{
   static const char digits[] =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
   size_t size;
   uint8_t *png = picture_encode(picture, keeps_alpha, &size);

   fputs("\"data:image/png;base64,", out);

   for (size_t at = 0; at < size; at += 3) {
      uint32_t group = 0;

      for (size_t i = 0; i < 3; i++)
         group = group << 8 | (at + i < size ? png[at + i] : 0);
      for (size_t i = 0; i < 4; i++)
         fputc(at + i <= size ? digits[group >> (18 - 6 * i) & 63] : '=', out);
   }

   fputc('"', out);
   free(png);
}

static bool
has_changed(const struct picture *old, const struct picture *new, size_t pixel)
{
   return !old->pixels ||
          memcmp(old->pixels[pixel], new->pixels[pixel], 3) != 0;
}

static struct vp870_rect
changed_area(const struct picture *old, const struct picture *new)
{
   struct vp870_rect area = {UINT16_MAX, UINT16_MAX, 0, 0};

   for (uint32_t y = 0; y < new->height; y++) {
      for (uint32_t x = 0; x < new->width; x++) {
         if (has_changed(old, new, (size_t)y * new->width + x)) {
            area = (struct vp870_rect){MIN2(area.min_x, x), MIN2(area.min_y, y),
                                       MAX2(area.max_x, x + 1), y + 1};
         }
      }
   }

   return area;
}

static void
put_changes(struct report *r)
{
   const struct picture now = picture_read(r->player, &r->player->target);

   if (now.width != r->shown.width || now.height != r->shown.height) {
      free(r->shown.pixels);
      r->shown.pixels = NULL;
   }

   const struct vp870_rect area = changed_area(&r->shown, &now);

   fprintf(r->out, "\"width\":%u,\"height\":%u,\"whole\":%d", now.width,
           now.height, !r->shown.pixels);

   if (area.max_x) {
      const struct picture patch =
         picture_create(area.max_x - area.min_x, area.max_y - area.min_y);

      for (size_t i = 0; i < (size_t)patch.width * patch.height; i++) {
         const size_t pixel = (area.min_y + i / patch.width) * now.width +
                              area.min_x + i % patch.width;

         if (has_changed(&r->shown, &now, pixel)) {
            memcpy(patch.pixels[i], now.pixels[pixel], 3);
            patch.pixels[i][3] = UINT8_MAX;
         }
      }

      fprintf(r->out, ",\"x\":%u,\"y\":%u,\"patch\":", area.min_x, area.min_y);
      put_png(r->out, &patch, true);
      free(patch.pixels);
   }

   free(r->shown.pixels);
   r->shown = now;
}

static void
put_draw(struct report *r)
{
   const struct player *player = r->player;
   const struct vp870_packet_draw *draw = (const void *)player->packet;
   const bool is_draw = draw->header.type == VP870_PACKET_DRAW;
   const char *separator = "";

   fprintf(r->out,
           "{\"number\":%u,\"kind\":\"%s\",\"vertices\":%" PRIu64
           ",\"cost\":%" PRIu64 ",\"fragments\":%" PRIu64 ",\"lanes\":%" PRIu64
           ",\"label\":",
           player->draw,
           is_draw ? vp870_value_name(player->type, "topology", draw->topology)
                   : player_packet_name(player),
           is_draw ? (uint64_t)draw->count * draw->instance_count : 0,
           r->instructions, r->fragments, r->fragment_waves * VP870_LANES);
   put_string(r->out, player->label.text, sizeof(player->label.text));

   fputs(",\"programs\":[", r->out);
   util_dynarray_foreach (&r->draw_programs, const struct vp870_program *,
                          program) {
      fprintf(r->out, "%s%u", separator,
              reader_program_id(&player->reader, *program));
      separator = ",";
   }
   fputs("],", r->out);

   put_changes(r);
   fputc('}', r->out);

   util_dynarray_clear(&r->draw_programs);
   r->instructions = r->fragments = r->fragment_waves = 0;
}

static void
put_draws(struct report *r)
{
   struct player *player = r->player;
   const char *separator = "";

   fputs("\"draws\":[", r->out);

   while (player_next(player, r->goal)) {
      if (player->frame != r->goal->frame) {
         player_queue(player, player->packet);
         continue;
      }

      player_finish(player);
      player_interpose(player, &r->stepper.interposer);
      player_queue(player, player->packet);
      player_finish(player);

      if (player->is_draw) {
         fputs(separator, r->out);
         put_draw(r);
         separator = ",\n";
      }
   }

   fputs("],\n", r->out);
}

static void
put_programs(struct report *r)
{
   const char *separator = "";
   uint32_t id = 0;

   fputs("\"programs\":{", r->out);

   util_dynarray_foreach (&r->player->reader.programs, struct vp870_program *,
                          slot) {
      const struct vp870_program *program = *slot;
      struct u_memstream stream;
      char *text;
      size_t length;

      id++;
      if (!_mesa_set_search(r->programs, program))
         continue;

      tool_allocated(u_memstream_open(&stream, &text, &length) ? &stream
                                                               : NULL);
      vp870_disassemble(u_memstream_get(&stream), program->binary);
      u_memstream_close(&stream);

      fprintf(
         r->out,
         "%s\"%u\":{\"stage\":\"%s\",\"instructions\":%u,\"name\":", separator,
         id, vp870_stage_names[program->info.stage], program->num_instrs);
      put_string(r->out, program->name, SIZE_MAX);
      fputs(",\"code\":", r->out);
      put_string(r->out, text, length);
      fputc('}', r->out);
      free(text);
      separator = ",\n";
   }

   fputs("},\n", r->out);
}

/* Each value is a whole number in a pixel's three bytes; the page colours it. */
static void
put_heat_map(struct report *r, const char *name, bool is_cost)
{
   const struct picture map =
      picture_create(r->goal->picture.width, r->goal->picture.height);

   for (size_t i = 0; i < (size_t)map.width * map.height; i++) {
      const float heat =
         is_cost ? ceilf(r->heat[i].instructions) : (float)r->heat[i].fragments;
      const uint32_t value = (uint32_t)MIN2(heat, 0xffffff);

      for (unsigned c = 0; c < 3; c++)
         map.pixels[i][c] = value >> 8 * c;
   }

   fprintf(r->out, "\"%s\":", name);
   put_png(r->out, &map, false);
   fputs(",\n", r->out);
   free(map.pixels);
}

void
replay_report(struct player *player, const struct goal *goal, const char *path)
{
   const char *marker = strstr(report_html, DATA_MARKER);
   const char *slash = strrchr(player->path, '/');
   struct u_memstream stream;
   char *page;
   size_t size;

   tool_allocated(u_memstream_open(&stream, &page, &size) ? &stream : NULL);

   struct report r = {
      .stepper.end = count_wave,
      .player = player,
      .goal = goal,
      .out = u_memstream_get(&stream),
      .heat = tool_allocated(
         calloc((size_t)goal->picture.width * goal->picture.height,
                sizeof(struct heat))),
      .programs = tool_allocated(_mesa_pointer_set_create(NULL)),
   };

   stepper_init(&r.stepper);
   fprintf(r.out, "%.*s{\"frame\":%u,\"capture\":", (int)(marker - report_html),
           report_html, goal->frame);
   put_string(r.out, slash ? slash + 1 : player->path, SIZE_MAX);
   fputs(",\n", r.out);

   put_draws(&r);
   put_programs(&r);
   put_heat_map(&r, "overdraw", false);
   put_heat_map(&r, "cost", true);
   player_interpose(player, NULL);

   const struct picture result = picture_read(player, &goal->picture);

   fputs("\"result\":", r.out);
   put_png(r.out, &result, false);
   fprintf(r.out, "}%s", marker + strlen(DATA_MARKER));
   u_memstream_close(&stream);
   tool_write_file(path, page, size);

   free(page);
   free(result.pixels);
   free(r.shown.pixels);
   free(r.heat);
   util_dynarray_fini(&r.draw_programs);
   _mesa_set_destroy(r.programs, NULL);
}
