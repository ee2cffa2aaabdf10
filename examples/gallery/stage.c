/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The camera, and the fixed-function ways to supply meshes and textures.
 */

#include <stdlib.h>

#include "gallery.h"

struct mat4
stage_projection(void)
{
   return mat4_perspective(0.62f, (float)GALLERY_WIDTH / GALLERY_HEIGHT, 1, 12);
}

struct mat4
stage_model_view(float seconds, float lean)
{
   return mat4_multiply(mat4_multiply(mat4_translate(0, 0, -4.4f),
                                      mat4_rotate(lean, vec3(1, 0, 0))),
                        mat4_rotate(0.4f + 0.5f * seconds, vec3(0, 1, 0)));
}

void
stage_begin_legacy(float seconds, float lean)
{
   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
   glMatrixMode(GL_PROJECTION);
   glLoadMatrixf(stage_projection().m);
   glMatrixMode(GL_MODELVIEW);
   glLoadMatrixf(stage_model_view(seconds, lean).m);
}

static const void *
array_offset(enum attribute attribute, GLint *stride)
{
   void *offset;
   glGetVertexAttribPointerv(attribute, GL_VERTEX_ATTRIB_ARRAY_POINTER,
                             &offset);
   glGetVertexAttribiv(attribute, GL_VERTEX_ATTRIB_ARRAY_STRIDE, stride);
   return offset;
}

/* Generic attribute 0, the position, is gl_Vertex already. */
void
stage_draw_legacy(const struct mesh *mesh)
{
   GLint stride;
   mesh_bind(mesh);
   glBindBuffer(GL_ARRAY_BUFFER, mesh->vertices);

   const void *normals = array_offset(ATTRIBUTE_NORMAL, &stride);
   const void *texcoords = array_offset(ATTRIBUTE_TEXCOORD, &stride);
   glNormalPointer(GL_FLOAT, stride, normals);
   glTexCoordPointer(2, GL_FLOAT, stride, texcoords);
   glEnableClientState(GL_NORMAL_ARRAY);
   glEnableClientState(GL_TEXTURE_COORD_ARRAY);
   mesh_draw(mesh);
}

void
stage_feed_attribute(const struct mesh *mesh, GLuint location)
{
   GLint stride;
   const void *positions = array_offset(ATTRIBUTE_POSITION, &stride);

   glBindBuffer(GL_ARRAY_BUFFER, mesh->vertices);
   glVertexAttribPointer(location, 3, GL_FLOAT, GL_FALSE, stride, positions);
}

GLuint
stage_texture(int unit, GLenum target, int size, stage_texel texel)
{
   int height = target == GL_TEXTURE_1D ? 1 : size;
   int depth = target == GL_TEXTURE_3D ? size : 1;
   struct vec3 *image =
      app_alloc((size_t)size * height * depth, sizeof(*image));
   GLuint texture;

   for (int i = 0; i < size * height * depth; i++) {
      int x = i % size, y = i / size % height, z = i / size / height;
      image[i] = texel(
         vec3((x + 0.5f) / size, (y + 0.5f) / height, (z + 0.5f) / depth));
   }

   glActiveTexture(GL_TEXTURE0 + unit);
   glGenTextures(1, &texture);
   glBindTexture(target, texture);
   glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
   if (target == GL_TEXTURE_1D) {
      glTexImage1D(target, 0, GL_RGB8, size, 0, GL_RGB, GL_FLOAT, image);
   } else if (target == GL_TEXTURE_2D) {
      glTexImage2D(target, 0, GL_RGB8, size, size, 0, GL_RGB, GL_FLOAT, image);
   } else {
      /* Shaders magnify their noise, and 8 bits would show as steps. */
      glTexImage3D(target, 0, GL_RGB16, size, size, size, 0, GL_RGB, GL_FLOAT,
                   image);
   }
   free(image);
   return texture;
}
