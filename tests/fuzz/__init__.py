# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The fuzzers."""
