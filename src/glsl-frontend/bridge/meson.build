# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# These are compiled as part of libmesa, whose generated headers they need.
files_gl2_bridge = files('contexts.c', 'state.c', 'wrappers.c')
