/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* vp870-replay: runs a capture, and looks inside it. */

#include "tools/replay/commands.h"
#include "tools/replay/picture.h"
#include "tools/tool.h"

#define FRAME_PATTERN "%d"

struct request {
   const char *capture, *output, *report;
   uint32_t frame, draw, pixel[2];
   int command; /* the option's code, or 0 just to replay */
   bool traces, keeps_alpha;
   enum vp870_executor executors[2];
};

static enum vp870_executor
parse_executor(const char *name)
{
   enum vp870_executor executor;

   if (!vp870_executor_from_name(name, &executor))
      tool_usage_error("an executor is interp, avx2 or avx512, not '%s'", name);
   if (!vp870_executor_available(executor))
      tool_fail("this machine cannot run the %s executor", name);

   return executor;
}

static void
set_command(struct request *request, int code)
{
   if (request->command)
      tool_usage_error(
         "give just one of --list, --dump, --compare, --pixel and --report");

   request->command = code;

   if (code == 'p') {
      tool_parse_numbers("--pixel", optarg, 0, VP870_MAX_EXTENT - 1,
                         request->pixel, 2, 2);
   } else if (code == 'r') {
      request->report = optarg;
   } else if (code == 'c') {
      char *second = strchr(optarg, ',');

      if (!second)
         tool_usage_error("--compare takes two executors, such as interp,avx2");

      *second++ = '\0';
      request->executors[0] = parse_executor(optarg);
      request->executors[1] = parse_executor(second);
   }
}

static struct request
parse_options(int argc, char **argv)
{
   static const struct option options[] = {
      {"output", required_argument, NULL, 'o'},
      {"alpha", no_argument, NULL, 'a'},
      {"frame", required_argument, NULL, 'f'},
      {"stop-after", required_argument, NULL, 's'},
      {"executor", required_argument, NULL, 'e'},
      {"list", no_argument, NULL, 'l'},
      {"dump", no_argument, NULL, 'd'},
      {"compare", required_argument, NULL, 'c'},
      {"pixel", required_argument, NULL, 'p'},
      {"trace", no_argument, NULL, 't'},
      {"report", required_argument, NULL, 'r'},
      TOOL_END_OPTIONS,
   };
   struct request request = {.executors = {VP870_NUM_EXECUTORS}};

   for (int code; (code = tool_next_option(argc, argv, options)) != -1;) {
      if (code == 'o')
         request.output = optarg;
      else if (code == 'a')
         request.keeps_alpha = true;
      else if (code == 't')
         request.traces = true;
      else if (code == 'f')
         tool_parse_numbers("--frame", optarg, 1, UINT32_MAX, &request.frame, 1,
                            1);
      else if (code == 's')
         tool_parse_numbers("--stop-after", optarg, 1, UINT32_MAX,
                            &request.draw, 1, 1);
      else if (code == 'e')
         request.executors[0] = parse_executor(optarg);
      else
         set_command(&request, code);
   }

   request.capture = tool_only_argument(argc, argv, "capture");

   if (!request.command && !request.output)
      tool_usage_error("say what to do, such as -o frame.png or --list");
   if (request.frame && request.draw)
      tool_usage_error("give --frame or --stop-after, not both");
   if (request.traces && request.command != 'p')
      tool_usage_error("--trace needs --pixel");
   if (request.output && request.command &&
       (strchr("ldc", request.command) ||
        strstr(request.output, FRAME_PATTERN)))
      tool_usage_error("-o does not go with the other options");

   return request;
}

static void
save_picture(struct player *player, const struct vp870_packet_note *note,
             const struct request *request)
{
   const struct picture picture = picture_read(player, note);
   const char *pattern = strstr(request->output, FRAME_PATTERN);
   size_t size;

   if (!picture.pixels)
      tool_fail("frame %u of %s has no picture that can be shown",
                player->frame, player->path);

   void *png = picture_encode(&picture, request->keeps_alpha, &size);
   char *path = pattern ? ralloc_asprintf(NULL, "%.*s%u%s",
                                          (int)(pattern - request->output),
                                          request->output, player->frame,
                                          pattern + strlen(FRAME_PATTERN))
                        : ralloc_strdup(NULL, request->output);

   tool_write_file(tool_allocated(path), png, size);
   ralloc_free(path);
   free(png);
   free(picture.pixels);
}

static void
run(struct player *player, const struct goal *goal,
    const struct request *request)
{
   if (request->command == 'p') {
      replay_pixel(player, goal, request->pixel[0], request->pixel[1],
                   request->traces);
   } else if (request->command == 'r') {
      replay_report(player, goal, request->report);
   } else {
      const bool saves_each =
         strstr(request->output, FRAME_PATTERN) && !request->frame;

      while (player_next(player, goal)) {
         player_queue(player, player->packet);
         if (saves_each && player->ends_frame && player->frame != goal->frame)
            save_picture(player, (const void *)player->packet, request);
      }
   }

   if (request->output)
      save_picture(player, &goal->picture, request);
}

int
main(int argc, char **argv)
{
   struct request request = parse_options(argc, argv);
   const struct goal goal =
      player_find_goal(request.capture, request.frame, request.draw);
   const struct goal *limit = request.frame || request.draw ? &goal : NULL;
   static struct player players[2];
   bool succeeded = true;

   if (request.command == 'l' || request.command == 'd') {
      player_open(&players[0], request.capture, NULL, VP870_EXECUTOR_INTERP);
      (request.command == 'l' ? replay_list : replay_dump)(&players[0], limit,
                                                           request.frame);
      player_close(&players[0]);
      return tool_finish(0);
   }

   if (request.command != 'c' &&
       picture_format(&goal.picture) == PIPE_FORMAT_NONE)
      tool_fail("%s has no picture there that can be shown", request.capture);

   /* The replay must not overwrite its own input. On one thread, atomics
    * happen in the same order each time.
    */
   unsetenv("VP870_CAPTURE");
   if (request.command)
      setenv("VP870_THREADS", "1", true);

   struct vp870_vpu *vpu = tool_allocated(vp870_vpu_acquire());

   if (request.executors[0] == VP870_NUM_EXECUTORS)
      request.executors[0] = parse_executor(vp870_vpu_executor_name(vpu));

   player_open(&players[0], request.capture, vpu, request.executors[0]);

   if (request.command == 'c') {
      player_open(&players[1], request.capture, vpu, request.executors[1]);
      succeeded = replay_compare(players, limit);
      player_close(&players[1]);
   } else {
      run(&players[0], &goal, &request);
   }

   player_close(&players[0]);
   vp870_vpu_release(vpu);
   return tool_finish(succeeded ? 0 : TOOL_FAILURE);
}
