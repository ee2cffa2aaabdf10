/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Decides which submissions are recorded, and runs those one at a time. */

#include "vpu/capture/vp870_capture.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "util/blob.h"
#include "util/os_misc.h"
#include "util/os_time.h"
#include "util/simple_mtx.h"
#include "util/u_atomic.h"
#include "util/u_call_once.h"
#include "util/u_debug.h"
#include "vpu/capture/vp870_recorder.h"

/* A process makes one capture, however often it creates the VPU. */
static struct {
   simple_mtx_t lock;
   pid_t owner; /* a forked child leaves the file alone */
   char *path;
   uint32_t first_frame, last_frame, frame;
   FILE *file;
   struct vp870_recorder *recorder;
   bool is_over;
} capture = {.lock = SIMPLE_MTX_INITIALIZER};

static bool
parse_frame(const char **text, uint32_t *frame)
{
   const size_t digits = strspn(*text, "0123456789");

   *frame = strtoul(*text, NULL, 10);
   *text += digits;
   return digits && digits < 10 && *frame;
}

static bool
parse_frames(const char *text)
{
   capture.first_frame = 1;
   capture.last_frame = UINT32_MAX;

   if (!text || !*text)
      return true;
   if (!parse_frame(&text, &capture.first_frame))
      return false;

   if (!*text)
      capture.last_frame = capture.first_frame;
   else if (*text++ != '-' ||
            (*text && !parse_frame(&text, &capture.last_frame)))
      return false;

   return !*text && capture.first_frame <= capture.last_frame;
}

static void
read_options(void)
{
   const char *path = os_get_option("VP870_CAPTURE");

   if (!path || !*path || !__normal_user())
      return;

   if (!parse_frames(os_get_option("VP870_CAPTURE_FRAMES"))) {
      fprintf(stderr, "vp870: VP870_CAPTURE_FRAMES must be like 5, 5-8 or 5-, "
                      "counting from 1; not capturing\n");
      return;
   }

   capture.path = strdup(path);
   capture.owner = getpid();
   capture.frame = 1;
}

bool
vp870_vpu_is_capturing(void)
{
   static util_once_flag once = UTIL_ONCE_FLAG_INIT;

   util_call_once(&once, read_options);
   return capture.path;
}

/* The lock keeps a second process from emptying a capture in progress. */
static bool
open_file(void)
{
   const int fd = open(capture.path, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
   if (fd < 0)
      return false;

   if ((!flock(fd, LOCK_EX | LOCK_NB) || errno != EWOULDBLOCK) &&
       (!ftruncate(fd, 0) || errno == EINVAL))
      capture.file = fdopen(fd, "wb");

   if (!capture.file) {
      const int cause = errno == EWOULDBLOCK ? EBUSY : errno;

      close(fd);
      errno = cause;
      return false;
   }

   capture.recorder = vp870_recorder_create(capture.file, capture.first_frame);
   return capture.recorder;
}

static void
stop(void)
{
   vp870_recorder_destroy(capture.recorder);
   if (capture.file)
      fclose(capture.file);

   capture.is_over = true;
}

/* Returns the number of frames that end among the packets. */
static unsigned
remove_notes(const char *packets, size_t size, struct blob *work)
{
   unsigned frames = 0;

   for (size_t at = 0; at < size;) {
      const struct vp870_packet_header *packet = (const void *)(packets + at);

      if (packet->type == VP870_PACKET_NOTE)
         frames += ((const struct vp870_packet_note *)packet)->kind ==
                   VP870_NOTE_FRAME;
      else
         blob_write_bytes(work, packet, packet->size);

      at += MAX2(packet->size, sizeof(*packet));
   }

   return frames;
}

static uint64_t
run_to_end(vp870_submit_function *submit, struct vp870_vpu *vpu,
           const void *packets, size_t size, uint32_t *fault)
{
   const uint64_t fence =
      submit(vpu, packets, size, fault, VP870_SUBMIT_WAIT_FOLLOWS);

   vp870_vpu_wait(vpu, fence, OS_TIMEOUT_INFINITE);
   return fence;
}

static bool
begin_recording(vp870_submit_function *submit, struct vp870_vpu *vpu,
                const void *packets, size_t size, uint32_t *fault)
{
   if (capture.is_over || capture.frame < capture.first_frame || !size ||
       p_atomic_read(fault))
      return false;

   if (!capture.recorder)
      run_to_end(submit, vpu, NULL, 0, fault);

   if ((capture.recorder || open_file()) &&
       vp870_recorder_begin(capture.recorder, packets, size))
      return true;

   fprintf(stderr, "vp870: cannot write the capture %s: %s\n", capture.path,
           strerror(errno));
   stop();
   return false;
}

uint64_t
vp870_capture_submit(vp870_submit_function *submit, struct vp870_vpu *vpu,
                     const void *packets, size_t size, uint32_t *fault,
                     enum vp870_submit_hint hint)
{
   const bool is_owner = getpid() == capture.owner;
   struct blob work;
   uint64_t fence;

   blob_init(&work);

   const unsigned frames = remove_notes(packets, size, &work);

   if (work.out_of_memory)
      p_atomic_cmpxchg(fault, VP870_FAULT_NONE, VP870_FAULT_OUT_OF_MEMORY);
   if (is_owner)
      simple_mtx_lock(&capture.lock);

   if (is_owner && begin_recording(submit, vpu, packets, size, fault)) {
      fence = run_to_end(submit, vpu, work.data, work.size, fault);
      vp870_recorder_end(capture.recorder);
   } else {
      fence = submit(vpu, work.data, work.size, fault, hint);
   }

   if (is_owner) {
      capture.frame += frames;
      if (capture.frame > capture.last_frame && !capture.is_over)
         stop();
      simple_mtx_unlock(&capture.lock);
   }

   blob_finish(&work);
   return fence;
}
