# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# Recording the command stream.

files_vp870_capture = files(
  'vp870_address_space.c',
  'vp870_capture.c',
  'vp870_capture_file.c',
  'vp870_recorder.c',
  'vp870_references.c',
)
