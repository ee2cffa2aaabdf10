/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Makes valid programs that end, and that show their work in memory. */

#pragma once

#include "isa/vp870_isa.h"

/* What a program may expect of its bindings. */
#define RANDOM_READ_ONLY_WORDS 48
#define RANDOM_NUM_BOUND       4
#define RANDOM_NUM_PLANES      3
#define RANDOM_BUFFER_BYTES    512

/* Programs copy registers to the last bound descriptor. */
#define RANDOM_LOG_BYTES 8192

struct random {
   uint64_t state[2];
};

uint32_t random_below(struct random *random, uint32_t limit);

/* Often a special or a moderate float, or a small integer. */
uint32_t random_word(struct random *random);

/* The caller frees the result. */
struct vp870_binary *random_program(struct random *random,
                                    enum vp870_stage stage);
