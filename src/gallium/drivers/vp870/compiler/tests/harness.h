/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Builds a compute shader of one wave, compiles it and runs it. */

#pragma once

#include "compiler/vp870_compiler.h"
#include "compiler/vp870_nir.h"

#define EXPECT(condition, ...)                                                 \
   do {                                                                        \
      if (!(condition)) {                                                      \
         fprintf(stderr, "%s:%d: ", __FILE__, __LINE__);                       \
         fprintf(stderr, __VA_ARGS__);                                         \
         fputc('\n', stderr);                                                  \
         exit(1);                                                              \
      }                                                                        \
   } while (0)

#define TEST_ROWS      1024
#define TEST_CONSTANTS 16

/* Storage buffer 0 is rows with a word for each lane. */
struct test_memory {
   uint32_t rows[TEST_ROWS][VP870_LANES];
   uint32_t constants[TEST_CONSTANTS];
   uint32_t padding[VP870_LANES];
};

struct test_shader {
   struct vp870_compiled_shader compiled;
   struct vp870_binary *body, *preamble;
};

nir_builder test_begin(void);
nir_def *test_load(nir_builder *b, unsigned row);
void test_store(nir_builder *b, unsigned row, nir_def *value);
nir_def *test_constant(nir_builder *b, unsigned word);

/* Frees the NIR. */
struct test_shader test_compile(nir_builder *b);
void test_run(const struct test_shader *shader, struct test_memory *memory,
              uint16_t lanes);
void test_finish(struct test_shader *shader);

/* The position of the first `op` from `from` on, or -1. */
int test_find(const struct vp870_binary *binary, enum vp870_opcode op,
              int from);
unsigned test_count(const struct vp870_binary *binary, enum vp870_opcode op);
