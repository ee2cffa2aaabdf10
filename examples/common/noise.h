/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Repeatable random numbers and lattice noise, for procedural test data.
 */

#pragma once

#include <stdint.h>

/* The next number of the sequence that the state's first value chose. */
float noise_uniform(uint32_t *state, float low, float high);

/* Smooth noise from 0 to 1, which repeats after the period on each axis. */
float noise_smooth(float x, float y, float z, int period);
