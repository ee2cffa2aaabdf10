/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Indexed triangle meshes in buffer objects, with the attributes that
 * program.h names: position, normal and texcoord.
 */

#pragma once

#include "app.h"
#include "matrix.h"

struct mesh {
   /* Zero before OpenGL 3.0, where mesh_bind() sets each pointer itself. */
   GLuint vertex_array;
   GLuint vertices, indices;
   GLsizei index_count;
};

/* A point of a surface, for u and v from 0 to 1. The front is the side from
 * which u runs to the right and v upwards.
 */
typedef struct vec3 (*mesh_surface)(float u, float v);

/* Samples a surface on a grid of two triangles a cell. The texture coordinate
 * is (u, v).
 */
struct mesh mesh_create(mesh_surface surface, int columns, int rows);

/* The square from -1 to 1 in X and Y, facing +Z. */
struct vec3 mesh_square(float u, float v);

/* Radius 1, poles on the Y axis. */
struct vec3 mesh_sphere(float u, float v);

/* Around the Y axis, with radii 1 and 0.4. */
struct vec3 mesh_torus(float u, float v);

/* A tube along a trefoil knot, within about 1.3 of the origin. */
struct vec3 mesh_knot(float u, float v);

void mesh_bind(const struct mesh *mesh);

/* Binds the mesh and draws it as triangles. */
void mesh_draw(const struct mesh *mesh);
