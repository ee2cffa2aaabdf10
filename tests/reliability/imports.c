/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Memory that the driver did not allocate, and which ends with no room to
 * spare. A memfd stands in for a dma-buf, which would need a device.
 */

#include <fcntl.h>
#include <sys/mman.h>

#include <drm_fourcc.h>

#include "rig.h"

#define UNTOUCHED 0xa5

#define GL_TEXTURE_EXTERNAL_OES 0x8D65

struct file {
   int fd;
   uint8_t *bytes;
};

static size_t
page_size(void)
{
   return sysconf(_SC_PAGESIZE);
}

static struct file
create_file(size_t size)
{
   struct file file = {.fd = memfd_create("import", 0)};

   CHECK(!ftruncate(file.fd, (off_t)size));
   file.bytes =
      mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file.fd, 0);
   CHECK(file.bytes != MAP_FAILED);
   memset(file.bytes, UNTOUCHED, size);
   return file;
}

struct picture {
   int format, width, height, offset, stride;
   int chroma_offset; /* of a second plane, or 0 */
};

static EGLImage
import(int fd, struct picture p)
{
   const EGLAttrib attributes[][2] = {
      {EGL_LINUX_DRM_FOURCC_EXT, p.format},
      {EGL_WIDTH, p.width},
      {EGL_HEIGHT, p.height},
      {EGL_DMA_BUF_PLANE0_FD_EXT, fd},
      {EGL_DMA_BUF_PLANE0_OFFSET_EXT, p.offset},
      {EGL_DMA_BUF_PLANE0_PITCH_EXT, p.stride},
      {p.chroma_offset ? EGL_DMA_BUF_PLANE1_FD_EXT : EGL_NONE, fd},
      {EGL_DMA_BUF_PLANE1_OFFSET_EXT, p.chroma_offset},
      {EGL_DMA_BUF_PLANE1_PITCH_EXT, p.stride},
      {EGL_NONE},
   };

   return eglCreateImage(eglGetCurrentDisplay(), EGL_NO_CONTEXT,
                         EGL_LINUX_DMA_BUF_EXT, NULL, attributes[0]);
}

static GLuint
bind_image(GLenum target, EGLImage image)
{
   GLuint texture;

   CHECK(image);
   glGenTextures(1, &texture);
   glBindTexture(target, texture);
   glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
   RIG_CALL(PFNGLEGLIMAGETARGETTEXTURE2DOESPROC, glEGLImageTargetTexture2DOES)
   (target, image);
   eglDestroyImage(eglGetCurrentDisplay(), image);
   app_check_errors("binding an image");
   return texture;
}

static void
draw_pattern_to(GLuint texture, int width, int height)
{
   rig_canvas(width, height);
   glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
   rig_pattern_program(1);
   glDrawArrays(GL_TRIANGLES, 0, 3);
   glFinish();
}

/* Filtering at the texels' centres copies them. */
static void
copy_bound_texture(int width, int height)
{
   rig_canvas(width, height);
   program_create(rig_cover,
                  GLSL "uniform sampler2D image;\n"
                       "void main() {\n"
                       "   gl_FragColor = texture(image, gl_FragCoord.xy /\n"
                       "      textureSize(image, 0));\n"
                       "}\n");
   glDrawArrays(GL_TRIANGLES, 0, 3);
}

/* The picture's last pixel is the last of its file, and of a page. */
static void
check_dma_buf(int format, int pixel_bytes, int gap)
{
   const int width = 67, height = 69, stride = width * pixel_bytes + gap;
   const int size = (int)page_size() * 8;
   const struct picture picture = {format, width, height,
                                   size - stride * height + gap, stride};
   const struct file file = create_file(size);
   const GLuint texture = bind_image(GL_TEXTURE_2D, import(file.fd, picture));

   close(file.fd);
   draw_pattern_to(texture, width, height);
   for (int i = 0; i < size; i++) {
      const int at = i - picture.offset, x = at % stride / pixel_bytes;
      const uint8_t expected =
         at < 0 || x >= width
            ? UNTOUCHED
            : rig_pattern(1, x, at / stride) >> at % stride % pixel_bytes * 8;

      CHECK(file.bytes[i] == expected);
   }

   file.bytes[size - pixel_bytes] = 7;
   copy_bound_texture(width, height);
   CHECK((uint8_t)rig_pixel(width - 1, height - 1) == 7);
   for (int i = 0; i < width; i++)
      CHECK((uint8_t)rig_pixel(i, i) == (uint8_t)rig_pattern(1, i, i));
}

static void
test_dma_buf(void)
{
   EGLuint64KHR modifier = DRM_FORMAT_MOD_INVALID;
   EGLint count = 0;

   rig_open();
   RIG_CALL(PFNEGLQUERYDMABUFMODIFIERSEXTPROC, eglQueryDmaBufModifiersEXT)
   (eglGetCurrentDisplay(), DRM_FORMAT_ABGR8888, 1, &modifier, NULL, &count);
   CHECK(count == 1 && modifier == DRM_FORMAT_MOD_LINEAR);

   check_dma_buf(DRM_FORMAT_ABGR8888, 4, 0);
   check_dma_buf(DRM_FORMAT_ABGR8888, 4, 12);
   check_dma_buf(DRM_FORMAT_GR88, 2, 0);
   check_dma_buf(DRM_FORMAT_R8, 1, 2);
}

static void
test_bad_dma_buf(void)
{
   static const struct picture good = {DRM_FORMAT_ABGR8888, 32, 32, 0, 128};
   static const struct picture bad[] = {
      {DRM_FORMAT_ABGR8888, 32, 33, 0, 128},
      {DRM_FORMAT_ABGR8888, 32, 32, 4, 128},
      {DRM_FORMAT_ABGR8888, 32, 32, 0, 124},
      {DRM_FORMAT_ABGR8888, 8, 8, 0, 33},
      {DRM_FORMAT_ABGR8888, 1, 5, 0, 1 << 30},
      {DRM_FORMAT_ABGR8888, 1, 1, INT32_MAX - 3, 4},
      {DRM_FORMAT_ABGR8888, 1 << 30, 1, 0, 4},
   };
   char path[64];
   int ends[2];

   rig_open();
   const struct file file = create_file(4096);

   for (unsigned i = 0; i < APP_COUNT(bad); i++)
      CHECK(!import(file.fd, bad[i]));
   CHECK(!pipe(ends) && !import(ends[0], good));

   snprintf(path, sizeof(path), "/proc/self/fd/%d", file.fd);
   const GLuint read_only =
      bind_image(GL_TEXTURE_2D, import(open(path, O_RDONLY), good));

   copy_bound_texture(32, 32);
   CHECK(rig_pixel(31, 31) == UNTOUCHED * 0x01010101u);
   draw_pattern_to(read_only, 32, 32);
   CHECK(file.bytes[0] == UNTOUCHED);
}

/* Video comes as planes of luma and chroma. */
static void
test_planes(void)
{
   const struct picture picture = {DRM_FORMAT_NV12, 16, 16, 0, 16, 256};
   const struct file file = create_file(384);

   /* Limited-range BT.601: white above black, with no colour. */
   memset(file.bytes, 16, 128);
   memset(file.bytes + 128, 235, 128);
   memset(file.bytes + 256, 128, 128);

   CHECK(app_open(31, APP_ES));
   bind_image(GL_TEXTURE_EXTERNAL_OES, import(file.fd, picture));

   GLuint framebuffer, colour;

   glGenRenderbuffers(1, &colour);
   glBindRenderbuffer(GL_RENDERBUFFER, colour);
   glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, 1, 2);
   glGenFramebuffers(1, &framebuffer);
   glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
   glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0,
                             GL_RENDERBUFFER, colour);
   glViewport(0, 0, 1, 2);
   program_create(
      "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2.0; }",
      "#extension GL_OES_EGL_image_external : require\n"
      "uniform samplerExternalOES video;\n"
      "void main() { gl_FragColor = texture2D(video, gl_FragCoord.xy / 2.0); }");
   glDrawArrays(GL_POINTS, 0, 1);
   CHECK(rig_pixel(0, 0) == 0xff000000 && rig_pixel(0, 1) == 0xffffffff);
}

/* A shader doubles each word, and one more invocation reaches past the end. */
static void
check_shared_buffer(GLuint buffer, uint32_t *words, unsigned count)
{
   for (unsigned i = 0; i < count; i++)
      words[i] = i;

   program_create_compute(GLSL "layout(local_size_x = 64) in;\n"
                               "layout(std430) buffer B { uint words[]; };\n"
                               "void main() {\n"
                               "   words[gl_GlobalInvocationID.x] *= 2u;\n"
                               "}\n");
   glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
   glDispatchCompute(count / 64 + 1, 1, 1);

   /* This would give one of the driver's own buffers new memory. */
   glNamedBufferSubData(buffer, 0, 4, &(uint32_t){0});
   glGetError();
   glFinish();

   for (unsigned i = 0; i < count; i++)
      CHECK(words[i] == 2 * i);
}

static GLuint
import_memory(int fd, size_t size)
{
   GLuint memory;

   RIG_CALL(PFNGLCREATEMEMORYOBJECTSEXTPROC, glCreateMemoryObjectsEXT)
   (1, &memory);
   RIG_CALL(PFNGLIMPORTMEMORYFDEXTPROC, glImportMemoryFdEXT)
   (memory, size, GL_HANDLE_TYPE_OPAQUE_FD_EXT, dup(fd));
   return memory;
}

static GLuint
buffer_in(GLuint memory, size_t offset, size_t size)
{
   GLuint buffer;

   glCreateBuffers(1, &buffer);
   RIG_CALL(PFNGLNAMEDBUFFERSTORAGEMEMEXTPROC, glNamedBufferStorageMemEXT)
   (buffer, (GLsizeiptr)size, memory, offset);
   return buffer;
}

static GLuint
texture_in(GLuint memory, int size)
{
   GLuint texture;

   glGenTextures(1, &texture);
   glBindTexture(GL_TEXTURE_2D, texture);
   RIG_CALL(PFNGLTEXSTORAGEMEM2DEXTPROC, glTexStorageMem2DEXT)
   (GL_TEXTURE_2D, 3, GL_RGBA8, size, size, memory, 256);
   return texture;
}

#define MEMORY_BYTES 65536

static int shared_fd;

static void
draw_to_shared_texture(void)
{
   rig_context(EGL_NO_CONTEXT, false);
   draw_pattern_to(texture_in(import_memory(shared_fd, MEMORY_BYTES), 64), 64,
                   64);
}

static void
test_memory_object(void)
{
   const struct file file = create_file(MEMORY_BYTES);

   rig_open();
   CHECK(app_has_extension("GL_EXT_memory_object_fd"));
   const GLuint memory = import_memory(file.fd, MEMORY_BYTES);

   shared_fd = file.fd;
   texture_in(memory, 64);
   rig_in_child(draw_to_shared_texture);
   copy_bound_texture(64, 64);
   rig_check_pattern(1, 64, 64);

   texture_in(memory, 128);
   CHECK(glGetError() != GL_NO_ERROR);
   buffer_in(memory, MEMORY_BYTES - 256, 260);
   CHECK(glGetError() != GL_NO_ERROR);

   const GLuint buffer = buffer_in(memory, MEMORY_BYTES - 256, 256);

   RIG_CALL(PFNGLDELETEMEMORYOBJECTSEXTPROC, glDeleteMemoryObjectsEXT)
   (1, &memory);
   check_shared_buffer(buffer, (uint32_t *)(file.bytes + MEMORY_BYTES - 256),
                       64);
}

static void
test_pinned(void)
{
   const size_t page = page_size();
   uint8_t *pages = create_file(3 * page).bytes;

   rig_open();
   CHECK(app_has_extension("GL_AMD_pinned_memory"));
   CHECK(!mprotect(pages + 2 * page, page, PROT_NONE));

   check_shared_buffer(
      rig_buffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, page, pages),
      (uint32_t *)pages, page / 4);
   CHECK(pages[page] == UNTOUCHED);

   rig_buffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, page, pages + page);
   CHECK(glGetError() == GL_INVALID_OPERATION);
}

const struct rig_test rig_tests[] = {
   {"dma-buf", test_dma_buf}, {"bad-dma-buf", test_bad_dma_buf},
   {"planes", test_planes},   {"memory-object", test_memory_object},
   {"pinned", test_pinned},   {0},
};
