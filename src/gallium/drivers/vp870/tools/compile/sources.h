/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Shader text from files, by stage. */

#pragma once

#include <stdbool.h>

#include "util/glheader.h"
#include "util/u_dynarray.h"

struct source {
   GLenum kind; /* a shader's type, or an ARB program's target */
   const char *path;
   char *text;
};

struct sources {
   void *memory; /* the ralloc context of all that is here */
   struct util_dynarray list;
   bool is_es;
};

void sources_add_file(struct sources *sources, const char *path);

/* Has `translator` link the files and turn them into modern GLSL. */
void sources_add_draft(struct sources *sources, const char *translator,
                       char **paths, int count);
