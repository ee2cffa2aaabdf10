# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests of the window systems and of KMS."""
