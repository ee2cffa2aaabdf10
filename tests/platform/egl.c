/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * EGL's images and fences, between two contexts that share nothing else.
 */

#include "reliability/rig.h"

#define ROUNDS 300000

static void
check_image(EGLenum kind, GLuint name)
{
   EGLDisplay display = eglGetCurrentDisplay();
   EGLContext owner = eglGetCurrentContext();
   /* NOLINTNEXTLINE(performance-no-int-to-ptr): EGL takes names so. */
   EGLClientBuffer buffer = (EGLClientBuffer)(uintptr_t)name;
   EGLImage image = eglCreateImage(display, owner, kind, buffer, NULL);

   CHECK(image);
   rig_pattern_program(1);
   glDrawArrays(GL_TRIANGLES, 0, 3);

   EGLSync drawn = eglCreateSync(display, EGL_SYNC_FENCE, NULL);

   rig_context(EGL_NO_CONTEXT, false);
   CHECK(eglWaitSync(display, drawn, 0));
   rig_canvas(RIG_SIZE, RIG_SIZE);
   glBindRenderbuffer(GL_RENDERBUFFER, 1);
   RIG_CALL(PFNGLEGLIMAGETARGETRENDERBUFFERSTORAGEOESPROC,
            glEGLImageTargetRenderbufferStorageOES)
   (GL_RENDERBUFFER, image);
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                             GL_RENDERBUFFER, 1);
   CHECK(eglDestroyImage(display, image));
   rig_check_pattern(1, RIG_SIZE, RIG_SIZE);

   rig_pattern_program(2);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   drawn = eglCreateSync(display, EGL_SYNC_FENCE, NULL);
   rig_make_current(owner);
   CHECK(eglWaitSync(display, drawn, 0));
   rig_check_pattern(2, RIG_SIZE, RIG_SIZE);
}

static void
test_texture_image(void)
{
   rig_open();
   check_image(EGL_GL_TEXTURE_2D, rig_canvas(RIG_SIZE, RIG_SIZE).texture);
}

static void
test_renderbuffer_image(void)
{
   rig_open();
   rig_canvas(RIG_SIZE, RIG_SIZE);
   glBindRenderbuffer(GL_RENDERBUFFER, 1);
   glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, RIG_SIZE, RIG_SIZE);
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                             GL_RENDERBUFFER, 1);
   check_image(EGL_GL_RENDERBUFFER, 1);
}

/* A persistent mapping shows the results with no wait but the fence's. */
static void
test_fence(void)
{
   const GLbitfield access =
      GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
   EGLAttrib status;
   GLuint copy;

   rig_open();
   glCreateBuffers(1, &copy);
   glNamedBufferStorage(copy, sizeof(uint32_t), &(uint32_t){0}, access);

   EGLDisplay display = eglGetCurrentDisplay();
   const volatile uint32_t *seen =
      glMapNamedBufferRange(copy, 0, sizeof(uint32_t), access);
   const GLuint results = rig_start_loop(ROUNDS);

   glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
   glCopyNamedBufferSubData(results, copy, 0, 0, sizeof(uint32_t));

   EGLSync fence = eglCreateSync(display, EGL_SYNC_FENCE, NULL);

   CHECK(eglClientWaitSync(display, fence, EGL_SYNC_FLUSH_COMMANDS_BIT,
                           EGL_FOREVER) == EGL_CONDITION_SATISFIED);
   CHECK(*seen);
   CHECK(eglGetSyncAttrib(display, fence, EGL_SYNC_STATUS, &status) &&
         status == EGL_SIGNALED);
   CHECK(eglDestroySync(display, fence));
   rig_check_loop(results, ROUNDS);
}

const struct rig_test rig_tests[] = {
   {"texture-image", test_texture_image},
   {"renderbuffer-image", test_renderbuffer_image},
   {"fence", test_fence},
   {0},
};
