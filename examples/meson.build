# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

subdir('common')

executable('brick', 'brick.c', dependencies : dep_plain_gl)
