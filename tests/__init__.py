# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests that drive the built driver from outside."""
