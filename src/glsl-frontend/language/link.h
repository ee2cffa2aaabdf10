/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The checks that need a whole stage, or a whole program.
 */

#ifndef GL2_LINK_H
#define GL2_LINK_H

#include "ast.h"

/* Finds what main() reaches and checks it. If more shaders may yet join the
 * module, one that is not complete is no error.
 */
void gl2_link_stage(struct gl2_job *job, struct gl2_module *module,
                    bool may_be_partial);

/* Checks the stages against each other, and fills in the interface. */
void gl2_link_program(struct gl2_translation *translation, bool open_ended);

static inline bool
gl2_is_used(const struct gl2_symbol *symbol)
{
   return symbol && (symbol->read || symbol->written);
}

#endif
