# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests that nothing a program does takes its process down."""
