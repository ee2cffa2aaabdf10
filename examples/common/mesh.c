/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Turns parametric surfaces into triangle meshes.
 */

#include "mesh.h"

#include <math.h>
#include <stdlib.h>

#include "program.h"

struct vertex {
   struct vec3 position, normal;
   float u, v;
};

struct vec3
mesh_square(float u, float v)
{
   return vec3(2 * u - 1, 2 * v - 1, 0);
}

static struct vec3
revolve(float u, float radius, float height)
{
   return vec3(radius * sinf(2 * PI * u), height, radius * cosf(2 * PI * u));
}

struct vec3
mesh_sphere(float u, float v)
{
   return revolve(u, sinf(PI * v), -cosf(PI * v));
}

struct vec3
mesh_torus(float u, float v)
{
   return revolve(u, 1 - 0.4f * cosf(2 * PI * v), -0.4f * sinf(2 * PI * v));
}

struct vec3
mesh_knot(float u, float v)
{
   float radius = 0.75f + 0.33f * cosf(6 * PI * u) - 0.2f * cosf(2 * PI * v);

   return revolve(2 * u, radius,
                  0.38f * sinf(6 * PI * u) - 0.2f * sinf(2 * PI * v));
}

static struct vec3
surface_normal(mesh_surface surface, float u, float v)
{
   const float step = 1e-3f;

   /* A pole has no tangent along u, so look just beside it. */
   v = fminf(fmaxf(v, step), 1 - step);
   return vec3_normalize(
      vec3_cross(vec3_subtract(surface(u + step, v), surface(u - step, v)),
                 vec3_subtract(surface(u, v + step), surface(u, v - step))));
}

static GLuint
upload_vertices(mesh_surface surface, int columns, int rows)
{
   size_t count = (size_t)(columns + 1) * (rows + 1);
   struct vertex *vertices = app_alloc(count, sizeof(*vertices));
   struct vertex *next = vertices;
   GLuint buffer;

   for (int row = 0; row <= rows; row++) {
      for (int column = 0; column <= columns; column++) {
         float u = (float)column / (float)columns, v = (float)row / (float)rows;
         *next++ =
            (struct vertex){surface(u, v), surface_normal(surface, u, v), u, v};
      }
   }

   glGenBuffers(1, &buffer);
   glBindBuffer(GL_ARRAY_BUFFER, buffer);
   glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(count * sizeof(*vertices)),
                vertices, GL_STATIC_DRAW);
   free(vertices);
   return buffer;
}

static GLuint
upload_indices(int columns, int rows)
{
   const GLuint above = columns + 1;
   const GLuint cell[] = {0, 1, above, above, 1, above + 1};
   size_t count = APP_COUNT(cell) * columns * rows;
   GLuint *indices = app_alloc(count, sizeof(*indices));
   GLuint *next = indices;
   GLuint buffer;

   for (int row = 0; row < rows; row++) {
      for (int column = 0; column < columns; column++) {
         for (size_t i = 0; i < APP_COUNT(cell); i++)
            *next++ = row * above + column + cell[i];
      }
   }

   glGenBuffers(1, &buffer);
   glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
   glBufferData(GL_ELEMENT_ARRAY_BUFFER, (GLsizeiptr)(count * sizeof(*indices)),
                indices, GL_STATIC_DRAW);
   free(indices);
   return buffer;
}

static void
point_at(enum attribute attribute, GLint size, const void *offset)
{
   glVertexAttribPointer(attribute, size, GL_FLOAT, GL_FALSE,
                         sizeof(struct vertex), offset);
   glEnableVertexAttribArray(attribute);
}

static void
bind_buffers(const struct mesh *mesh)
{
   glBindBuffer(GL_ARRAY_BUFFER, mesh->vertices);
   glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, mesh->indices);
   point_at(ATTRIBUTE_POSITION, 3, (void *)offsetof(struct vertex, position));
   point_at(ATTRIBUTE_NORMAL, 3, (void *)offsetof(struct vertex, normal));
   point_at(ATTRIBUTE_TEXCOORD, 2, (void *)offsetof(struct vertex, u));
}

static bool
has_vertex_arrays(void)
{
   const char *version = (const char *)glGetString(GL_VERSION);

   /* OpenGL ES, whose version starts with a letter, can always do without. */
   return strtol(version, NULL, 10) >= 3;
}

struct mesh
mesh_create(mesh_surface surface, int columns, int rows)
{
   struct mesh mesh = {.index_count = 6 * columns * rows};

   if (has_vertex_arrays()) {
      glGenVertexArrays(1, &mesh.vertex_array);
      glBindVertexArray(mesh.vertex_array);
   }
   mesh.vertices = upload_vertices(surface, columns, rows);
   mesh.indices = upload_indices(columns, rows);
   bind_buffers(&mesh);
   return mesh;
}

void
mesh_bind(const struct mesh *mesh)
{
   if (mesh->vertex_array)
      glBindVertexArray(mesh->vertex_array);
   else
      bind_buffers(mesh);
}

void
mesh_draw(const struct mesh *mesh)
{
   mesh_bind(mesh);
   glDrawElements(GL_TRIANGLES, mesh->index_count, GL_UNSIGNED_INT, NULL);
}
