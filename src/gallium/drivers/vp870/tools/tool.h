/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* What the command-line tools share: options, files and failing. */

#pragma once

#include <getopt.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "hw/vp870_packets.h"
#include "isa/vp870_isa.h"

/* Generated from the tool's manual. */
extern const char *const tool_name, *const tool_help;

#define TOOL_FAILURE     1
#define TOOL_USAGE_ERROR 2

NORETURN void tool_fail(const char *format, ...) PRINTFLIKE(1, 2);
NORETURN void tool_usage_error(const char *format, ...) PRINTFLIKE(1, 2);

/* Passes on the result of an allocation, unless it failed. */
void *tool_allocated(void *memory);

#define TOOL_END_OPTIONS {"help", no_argument, NULL, 'h'}, {0}

/* As getopt_long(), but it deals with --help and with mistakes. Options whose
 * code is a lower-case letter have that short form too.
 */
int tool_next_option(int argc, char **argv, const struct option *options);

/* The one argument that is left after the options. */
const char *tool_only_argument(int argc, char **argv, const char *what);

/* Reads from `least` to `most` whole numbers between commas. */
void tool_parse_numbers(const char *option, const char *text, uint32_t min,
                        uint32_t max, uint32_t *numbers, unsigned least,
                        unsigned most);

/* "-" is the standard input or output. A zero byte follows what is read. A
 * regular file is replaced only once its new content is whole.
 */
void *tool_read_file(const char *path, size_t *size);
void tool_write_file(const char *path, const void *data, size_t size);

/* Returns the exit status, once the standard output is written. */
int tool_finish(int status);

const char *tool_fault_text(enum vp870_fault fault);

enum tool_program_form {
   TOOL_TEXT = 1 << 0,
   TOOL_BINARY = 1 << 1,
};

/* Reads a valid program in one of the given forms. */
struct vp870_binary *tool_read_program(const char *path, unsigned forms);
