/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * What the OpenGL fuzzers share. A program runs as `PROGRAM FIRST_SEED COUNT`,
 * and prints for each seed what it did and hashes of what it read back. That
 * text must not depend on how the driver is set up, nor on earlier seeds.
 */

#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/app.h"
#include "common/program.h"

/* Each program defines this. It gets a new context, which shares its objects
 * with those of the other seeds.
 */
void fuzz_run(unsigned long seed);

uint32_t random_bits(void);
int random_below(int limit);
int random_between(int low, int high); /* inclusive */
bool one_in(int count);

/* Often exactly one of the ends. */
float random_float(float low, float high);
void random_floats(float *values, size_t count, float low, float high);
void random_bytes(void *bytes, size_t size);

#define PICK_FROM(array) ((array)[random_below(APP_COUNT(array))])
#define PICK(...)        PICK_FROM(((const int[]){__VA_ARGS__}))

void print_hash(const char *what, const void *bytes, size_t size);
