# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests of the command-line tools, and of capture and replay."""
