/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * GBM, scan-out and dma-bufs on a KMS device. test_kms.py runs this in a
 * virtual machine.
 */

#include <fcntl.h>
#include <sys/mman.h>

#include <drm_fourcc.h>
#include <gbm.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "reliability/rig.h"

#define DEVICE "/dev/dri/card0"
#define USAGE  (GBM_BO_USE_RENDERING | GBM_BO_USE_SCANOUT)

/* The image ends with a page, so a load beyond it would fault. */
#define WIDTH  128
#define HEIGHT 72

/* More than a GBM surface has buffers. The last one stays on the screen. */
#define FRAMES 6

static int device;
static struct gbm_device *gbm;
static EGLDisplay display;

static void
open_device(void)
{
   device = open(DEVICE, O_RDWR);
   CHECK(device >= 0 && (gbm = gbm_create_device(device)));
   display = eglGetPlatformDisplay(EGL_PLATFORM_GBM_KHR, gbm, NULL);
   CHECK(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
   CHECK(eglMakeCurrent(display, NULL, NULL,
                        eglCreateContext(display, NULL, NULL, NULL)));
   CHECK(strstr((const char *)glGetString(GL_RENDERER), "vp870"));
}

static void
draw(unsigned seed)
{
   rig_pattern_program(seed);
   glDrawArrays(GL_TRIANGLES, 0, 3);
}

static EGLConfig
find_config(uint32_t format)
{
   const EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_NONE};
   EGLConfig configs[512];
   EGLint count = 0, visual;

   eglChooseConfig(display, wanted, configs, APP_COUNT(configs), &count);
   for (int i = 0; i < count; i++) {
      eglGetConfigAttrib(display, configs[i], EGL_NATIVE_VISUAL_ID, &visual);
      if ((uint32_t)visual == format)
         return configs[i];
   }
   app_fail("no config has the format");
}

static void
test_scan_out(void)
{
   open_device();

   const drmModeRes *parts = drmModeGetResources(device);
   drmModeModeInfo *mode =
      drmModeGetConnector(device, parts->connectors[0])->modes;
   struct gbm_surface *window = gbm_surface_create(
      gbm, mode->hdisplay, mode->vdisplay, GBM_FORMAT_XRGB8888, USAGE);
   EGLSurface surface = eglCreatePlatformWindowSurface(
      display, find_config(GBM_FORMAT_XRGB8888), window, NULL);
   struct gbm_bo *shown = NULL;

   CHECK(surface &&
         eglMakeCurrent(display, surface, surface, eglGetCurrentContext()));
   glDrawBuffer(GL_BACK);
   glViewport(0, 0, mode->hdisplay, mode->vdisplay);

   for (unsigned frame = 1; frame <= FRAMES; frame++) {
      draw(frame);
      CHECK(eglSwapBuffers(display, surface));

      struct gbm_bo *next = gbm_surface_lock_front_buffer(window);
      uint32_t framebuffer;

      CHECK(next && !drmModeAddFB(device, mode->hdisplay, mode->vdisplay, 24,
                                  32, gbm_bo_get_stride(next),
                                  gbm_bo_get_handle(next).u32, &framebuffer));
      CHECK(!drmModeSetCrtc(device, parts->crtcs[0], framebuffer, 0, 0,
                            parts->connectors, 1, mode));
      if (shown)
         gbm_surface_release_buffer(window, shown);
      shown = next;
   }
}

struct dma_buf {
   int fd, format, stride, offset;
};

/* Makes the dma-buf the current framebuffer. */
static void
import(struct dma_buf buffer)
{
   const EGLAttrib attributes[][2] = {
      {EGL_WIDTH, WIDTH},
      {EGL_HEIGHT, HEIGHT},
      {EGL_LINUX_DRM_FOURCC_EXT, buffer.format},
      {EGL_DMA_BUF_PLANE0_FD_EXT, buffer.fd},
      {EGL_DMA_BUF_PLANE0_OFFSET_EXT, buffer.offset},
      {EGL_DMA_BUF_PLANE0_PITCH_EXT, buffer.stride},
      {EGL_NONE},
   };
   EGLImage image = eglCreateImage(eglGetCurrentDisplay(), EGL_NO_CONTEXT,
                                   EGL_LINUX_DMA_BUF_EXT, NULL, attributes[0]);
   GLuint texture;

   CHECK(image);
   rig_canvas(WIDTH, HEIGHT);
   glGenTextures(1, &texture);
   glBindTexture(GL_TEXTURE_2D, texture);
   RIG_CALL(PFNGLEGLIMAGETARGETTEXTURE2DOESPROC, glEGLImageTargetTexture2DOES)
   (GL_TEXTURE_2D, image);
   glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
   eglDestroyImage(eglGetCurrentDisplay(), image);
   app_check_errors("importing");
}

static void
check_pixels(const uint8_t *pixels, size_t stride, unsigned seed)
{
   CHECK(pixels && pixels != MAP_FAILED);
   for (unsigned y = 0; y < HEIGHT; y++) {
      const uint32_t *row = (const uint32_t *)(pixels + y * stride);

      for (unsigned x = 0; x < WIDTH; x++)
         CHECK(row[x] == rig_pattern(seed, x, y));
   }
}

static const uint8_t *
map(struct dma_buf buffer)
{
   return mmap(NULL, (size_t)buffer.stride * HEIGHT, PROT_READ, MAP_SHARED,
               buffer.fd, buffer.offset);
}

static struct dma_buf
export_bo(struct gbm_bo *bo)
{
   CHECK(bo);
   return (struct dma_buf){.fd = gbm_bo_get_fd(bo),
                           .format = (int)gbm_bo_get_format(bo),
                           .stride = (int)gbm_bo_get_stride(bo)};
}

/* The dma-buf outlives its maker, and a flush is all that its reader needs. */
static void
test_export_bo(void)
{
   open_device();

   struct gbm_bo *bo =
      gbm_bo_create(gbm, WIDTH, HEIGHT, GBM_FORMAT_ABGR8888, USAGE);
   const struct dma_buf buffer = export_bo(bo);
   const uint8_t *pixels = map(buffer);

   gbm_bo_destroy(bo);
   import(buffer);
   draw(1);
   glFlush();
   check_pixels(pixels, buffer.stride, 1);

   struct gbm_import_fd_data description = {buffer.fd, WIDTH, HEIGHT,
                                            buffer.stride, buffer.format};
   uint32_t stride;
   void *mapping = NULL;

   bo = gbm_bo_import(gbm, GBM_BO_IMPORT_FD, &description, USAGE);
   CHECK(bo && gbm_bo_get_handle(bo).u32);
   pixels = gbm_bo_map(bo, 0, 0, WIDTH, HEIGHT, GBM_BO_TRANSFER_READ, &stride,
                       &mapping);
   check_pixels(pixels, stride, 1);
   check_pixels(map(export_bo(bo)), buffer.stride, 1);
}

/* The other display knows nothing of the device. Each sees the other draw. */
static void
test_export_texture(void)
{
   open_device();

   EGLContext owner = eglGetCurrentContext();
   const uintptr_t texture = rig_canvas(WIDTH, HEIGHT).texture;
   struct dma_buf buffer = {.fd = -1};
   EGLuint64KHR modifier;
   int planes;

   draw(1);

   /* NOLINTNEXTLINE(performance-no-int-to-ptr): EGL takes names so. */
   EGLClientBuffer name = (EGLClientBuffer)texture;
   EGLImage image =
      eglCreateImage(display, owner, EGL_GL_TEXTURE_2D, name, NULL);

   CHECK(RIG_CALL(PFNEGLEXPORTDMABUFIMAGEQUERYMESAPROC,
                  eglExportDMABUFImageQueryMESA)(display, image, &buffer.format,
                                                 &planes, &modifier));
   CHECK(planes == 1 && modifier == DRM_FORMAT_MOD_LINEAR);
   CHECK(RIG_CALL(PFNEGLEXPORTDMABUFIMAGEMESAPROC, eglExportDMABUFImageMESA)(
      display, image, &buffer.fd, &buffer.stride, &buffer.offset));
   check_pixels(map(buffer), buffer.stride, 1);
   draw(2);
   glFlush();

   rig_open();
   import(buffer);
   rig_check_pattern(2, WIDTH, HEIGHT);
   draw(3);
   glFlush();

   CHECK(eglMakeCurrent(display, NULL, NULL, owner));
   rig_check_pattern(3, WIDTH, HEIGHT);
}

/* This is how Mesa's other software drivers export. */
static void
test_read_only(void)
{
   struct drm_mode_create_dumb dumb = {.width = WIDTH,
                                       .height = HEIGHT,
                                       .bpp = 32};
   struct dma_buf buffer = {.format = DRM_FORMAT_ABGR8888};

   open_device();
   CHECK(!drmIoctl(device, DRM_IOCTL_MODE_CREATE_DUMB, &dumb));
   CHECK(!drmPrimeHandleToFD(device, dumb.handle, 0, &buffer.fd));
   buffer.stride = (int)dumb.pitch;
   import(buffer);
   draw(1);
   glFlush();
   check_pixels(map(buffer), buffer.stride, 1);
}

static void
test_formats(void)
{
   static const uint32_t formats[] = {GBM_FORMAT_R8, GBM_FORMAT_RGB565,
                                      GBM_FORMAT_XRGB2101010,
                                      GBM_FORMAT_ABGR16161616F};
   const uint64_t linear = DRM_FORMAT_MOD_LINEAR;
   const uint64_t tiled = I915_FORMAT_MOD_X_TILED;

   open_device();
   for (unsigned i = 0; i < APP_COUNT(formats); i++) {
      struct gbm_bo *bo = gbm_bo_create_with_modifiers(gbm, WIDTH, HEIGHT,
                                                       formats[i], &linear, 1);

      import(export_bo(bo));
      CHECK(gbm_bo_get_modifier(bo) == linear);
      glClearColor(1, 0, 0, 1);
      glClear(GL_COLOR_BUFFER_BIT);
      CHECK(rig_pixel(WIDTH - 1, HEIGHT - 1) == 0xff0000ff);
   }

   CHECK(!gbm_bo_create_with_modifiers(gbm, WIDTH, HEIGHT, GBM_FORMAT_XRGB8888,
                                       &tiled, 1));
   CHECK(!gbm_bo_create(gbm, 1 << 20, 1, GBM_FORMAT_XRGB8888, USAGE));
}

/* The kernel gives out the lowest handle that is free. */
static void
test_release(void)
{
   uint32_t first = 0;

   open_device();
   for (int i = 0; i < 3; i++) {
      struct gbm_bo *bo =
         gbm_bo_create(gbm, WIDTH, HEIGHT, GBM_FORMAT_XRGB8888, USAGE);

      CHECK(bo);
      first = first ? first : gbm_bo_get_handle(bo).u32;
      CHECK(gbm_bo_get_handle(bo).u32 == first);
      gbm_bo_destroy(bo);
   }
}

const struct rig_test rig_tests[] = {
   {"scan-out", test_scan_out},
   {"export-bo", test_export_bo},
   {"export-texture", test_export_texture},
   {"read-only", test_read_only},
   {"formats", test_formats},
   {"release", test_release},
   {0},
};
