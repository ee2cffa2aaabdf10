#!/usr/bin/env python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs the benchmark; --help lists the options."""

import runpy
import sys
from pathlib import Path

if __name__ == '__main__':
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    runpy.run_module('bench.cli', run_name='__main__')
