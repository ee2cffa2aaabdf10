/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* Instructions with their values, in words for the pixel history. */

#pragma once

#include "tools/replay/provenance.h"
#include "tools/replay/reader.h"

/* Such as "program 3 (fragment: wall)". */
void explain_program(FILE *out, const struct reader *reader,
                     const struct vp870_program *program);

/* One line of a trace, after the instruction in hand has run. */
void explain_step(FILE *out, const struct provenance *provenance,
                  const struct stepped_wave *wave, unsigned lane);

void explain_rejection(FILE *out, const struct reader *reader,
                       struct origin origin);

/* Prints the first NaN and the first access out of bounds, if there are any. */
void explain_faults(FILE *out, const struct reader *reader,
                    struct origin origin, int indent);
