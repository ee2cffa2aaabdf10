# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The command-line tools. Each one with `install : true` lands in bin/.
