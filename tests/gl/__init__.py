# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests that reach vp870 through OpenGL, as an application does."""
