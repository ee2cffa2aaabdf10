#!/usr/bin/env python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs piglit; --help lists the options."""

import runpy
import sys
from pathlib import Path

if __name__ == '__main__':
    sys.path[0] = str(Path(__file__).resolve().parents[2])
    runpy.run_module('tests.piglit.cli', run_name='__main__')
