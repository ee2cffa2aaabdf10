# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs piglit on vp870 or a peer, and judges the results."""
