/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The step that makes up vertices and draws them.
 */

#include <math.h>

#include "state.h"

#define MAX_VERTICES 1500
#define RESTART      255

struct vertex {
   float position[4], colour[4], at[4];
   uint8_t bytes[4]; /* another form of colour */
};

static float
clip_x(float x)
{
   return 2 * x / world.target->width - 1;
}

static float
clip_y(float y)
{
   return 2 * y / world.target->height - 1;
}

/* A walk whose steps range from parts of a pixel to far outside the view. */
static void
wander(struct vertex *vertices, int count)
{
   const float step =
      ldexpf(1, count > 60 ? random_between(-7, -2) : random_between(-3, 2));
   const float texture_step = ldexpf(step, random_between(-2, 2));
   const float reach = rarely() ? 1.5f : 1;
   const bool snaps = one_in(4), perspective = !snaps && one_in(2);
   float p[3], at[3];

   random_floats(p, 3, -0.9f, 0.9f);
   random_floats(at, 3, 0, 1);

   for (struct vertex *v = vertices; v < vertices + count; v++) {
      const float w = perspective ? random_float(0.5f, 3) : 1;

      for (int i = 0; i < 3; i++) {
         const float offset = random_float(-step, step);

         v->position[i] = (p[i] + (i < 2 ? offset : offset / 4)) * reach * w;
         p[i] = fmodf(p[i] + offset / 2, 1);
         v->at[i] = at[i] + random_float(-texture_step, texture_step);
      }
      v->position[3] = w;

      /* On the centres and corners of pixels, where the tie rules apply. */
      if (snaps) {
         v->position[0] =
            clip_x(roundf((v->position[0] + 1) * world.target->width) / 2);
         v->position[1] =
            clip_y(roundf((v->position[1] + 1) * world.target->height) / 2);
      }
   }

   if (rarely()) {
      static const float wild[] = {0, -1, 1e-30f, 3000, -1e20f, INFINITY, NAN};

      vertices[random_below(count)].position[random_below(4)] = PICK_FROM(wild);
   }
}

/* Upright rectangles on whole pixels, as a compositor or a toolkit draws. */
static void
lay_rectangles(struct vertex *vertices, int count, GLenum mode)
{
   static const uint8_t pair[] = {0, 1, 2, 2, 1, 3}, quad[] = {0, 1, 3, 2};
   static const uint8_t strip[] = {0, 1, 2, 3};
   const uint8_t *corners = mode == GL_TRIANGLES        ? pair
                            : mode == GL_TRIANGLE_STRIP ? strip
                                                        : quad;
   const int per_rectangle = mode == GL_TRIANGLES ? 6 : 4;
   const float z = random_float(-1, 1);
   GLint size[2] = {0};

   /* Texels map to pixels one to one, or the whole texture is stretched. */
   glActiveTexture(GL_TEXTURE0);
   if (!one_in(3)) {
      glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_WIDTH, &size[0]);
      glGetTexLevelParameteriv(GL_TEXTURE_2D, 0, GL_TEXTURE_HEIGHT, &size[1]);
   }

   for (int first = 0; first < count; first += per_rectangle) {
      const struct rectangle r =
         random_rectangle(world.target->width, world.target->height);
      const bool flips = one_in(3);

      for (int i = 0; i < per_rectangle; i++) {
         struct vertex *v = &vertices[first + i];
         const int x = corners[i] & 1, y = corners[i] >> 1;

         v->position[0] = clip_x(r.x + x * r.width);
         v->position[1] = clip_y(r.y + y * r.height);
         v->position[2] = z;
         v->position[3] = 1;
         v->at[0] = size[0] ? (float)(x * r.width) / size[0] : x;
         v->at[1] = size[1] ? (float)(y * r.height) / size[1] : y;
         v->at[1] = flips ? 1 - v->at[1] : v->at[1];
         v->at[2] = 0.5f;
      }
   }
}

static void
paint(struct vertex *vertices, int count)
{
   const bool is_even = one_in(3);

   for (int i = 0; i < count; i++) {
      struct vertex *v = &vertices[i];

      random_floats(v->colour, 4, 0, 1);
      for (int c = 0; c < 4; c++) {
         v->colour[c] = vertices[is_even ? 0 : i].colour[c];
         v->bytes[c] = v->colour[c] * 255;
      }
      v->at[3] = 1;
   }
}

/* Returns the buffer that holds the vertices, if one does. */
static GLuint
point_at(const struct vertex *vertices, int count)
{
   const GLsizei stride = sizeof(*vertices);
   uintptr_t base = (uintptr_t)vertices;
   GLuint buffer = 0;

   if (!one_in(3)) {
      glCreateBuffers(1, &buffer);
      glNamedBufferData(buffer, count * stride, vertices, GL_STREAM_DRAW);
      base = 0;
   }

#define FIELD(name) (const void *)(base + offsetof(struct vertex, name))
   glBindBuffer(GL_ARRAY_BUFFER, buffer);
   glVertexPointer(rarely() ? PICK(2, 3) : 4, GL_FLOAT, stride,
                   FIELD(position));
   glEnableClientState(GL_VERTEX_ARRAY);

   if (one_in(2))
      glColorPointer(PICK(3, 4, 4), GL_FLOAT, stride, FIELD(colour));
   else
      glColorPointer(PICK(4, GL_BGRA), GL_UNSIGNED_BYTE, stride, FIELD(bytes));
   glColor4fv(vertices->colour);
   (one_in(5) ? glDisableClientState : glEnableClientState)(GL_COLOR_ARRAY);

   for (int unit = 0; unit < NUM_UNITS; unit++) {
      glClientActiveTexture(GL_TEXTURE0 + unit);
      glTexCoordPointer(3, GL_FLOAT, stride, FIELD(at));
      glEnableClientState(GL_TEXTURE_COORD_ARRAY);
   }
#undef FIELD
   return buffer;
}

static void
draw_indexed(GLenum mode, int count, int instances)
{
   static union {
      uint8_t bytes[MAX_VERTICES];
      uint16_t shorts[MAX_VERTICES];
      uint32_t words[MAX_VERTICES];
   } indices;
   const GLenum type =
      PICK(GL_UNSIGNED_BYTE, GL_UNSIGNED_SHORT, GL_UNSIGNED_INT);
   const bool restarts = rarely();
   const int base = one_in(4) ? random_below(count) : 0;

   for (int i = 0; i < count; i++) {
      const int index = restarts && i && one_in(9)
                           ? RESTART
                           : (i / 2 + random_below(4)) % (count - base);

      if (type == GL_UNSIGNED_BYTE)
         indices.bytes[i] = index;
      else if (type == GL_UNSIGNED_SHORT)
         indices.shorts[i] = index;
      else
         indices.words[i] = index;
   }

   glPrimitiveRestartIndex(RESTART);
   (restarts ? glEnable : glDisable)(GL_PRIMITIVE_RESTART);
   glDrawElementsInstancedBaseVertex(mode, count, type, &indices, instances,
                                     base);
}

static GLenum
random_mode(void)
{
   if (one_in(2))
      return GL_TRIANGLES;

   return PICK(GL_POINTS, GL_LINES, GL_LINE_STRIP, GL_LINE_LOOP,
               GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN, GL_QUADS, GL_QUAD_STRIP,
               GL_POLYGON, GL_LINES_ADJACENCY, GL_TRIANGLE_STRIP_ADJACENCY);
}

void
step_draw(void)
{
   static struct vertex vertices[MAX_VERTICES];
   const bool upright = one_in(4), indexed = !upright && one_in(3);
   const GLenum mode =
      upright ? PICK(GL_TRIANGLES, GL_TRIANGLE_STRIP, GL_TRIANGLE_FAN, GL_QUADS)
              : random_mode();
   const int instances = rarely() ? random_between(2, 5) : 1;
   int count = random_between(3, one_in(5) ? MAX_VERTICES : 24);

   if (upright) {
      count = mode == GL_TRIANGLES ? PICK(6, 6, 18) : 4;
      lay_rectangles(vertices, count, mode);
   } else {
      wander(vertices, count);
   }
   paint(vertices, count);

   const GLuint buffer = point_at(vertices, count);
   GLuint query = 0, samples;

   printf("draw %d%s%s vertices in mode %u, %d times\n", count,
          upright ? " upright" : "", indexed ? " indexed" : "", mode,
          instances);
   if (one_in(12)) {
      glGenQueries(1, &query);
      glBeginQuery(GL_SAMPLES_PASSED, query);
   }

   if (indexed)
      draw_indexed(mode, count, instances);
   else
      glDrawArraysInstanced(mode, 0, count, instances);

   if (query) {
      glEndQuery(GL_SAMPLES_PASSED);
      glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
      printf("samples passed = %u\n", samples);
      glDeleteQueries(1, &query);
   }
   glDeleteBuffers(1, &buffer);
}
