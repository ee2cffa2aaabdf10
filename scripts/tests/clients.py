# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Runs GL clients in an environment that chooses no driver of itself."""

import json
import os
import sys
from typing import Any

from project import SCRIPTS, Command, output

CHOOSERS = ('GALLIUM_DRIVER', 'LD_LIBRARY_PATH', 'LIBGL_ALWAYS_SOFTWARE',
            'MESA_LOADER_DRIVER_OVERRIDE', '__EGL_VENDOR_LIBRARY_DIRS',
            '__EGL_VENDOR_LIBRARY_FILENAMES', '__GLX_VENDOR_LIBRARY_NAME')

for _name in CHOOSERS:
    os.environ.pop(_name, None)


def probe(wrapper: Command, platform: str = 'surfaceless',
          **environment: str) -> Any:
    return json.loads(output(
        [*wrapper, sys.executable, SCRIPTS / 'probe.py', platform],
        env=environment))
