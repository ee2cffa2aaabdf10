# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Measures vp870 beside llvmpipe and softpipe."""
