# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

files_gl2_language = files(
  'built_in_functions.c',
  'built_in_variables.c',
  'check_call.c',
  'check_declaration.c',
  'check_expression.c',
  'check_primary.c',
  'decode.c',
  'diagnostics.c',
  'emit.c',
  'emit_boundary.c',
  'emit_expression.c',
  'emit_helper.c',
  'emit_statement.c',
  'emit_store.c',
  'emit_texture.c',
  'job.c',
  'lexer.c',
  'link_program.c',
  'link_stage.c',
  'names.c',
  'parse_declaration.c',
  'parse_expression.c',
  'parse_statement.c',
  'parse_token.c',
  'preprocessor.c',
  'preprocessor_condition.c',
  'preprocessor_macro.c',
  'translate.c',
  'types.c',
)

libgl2_language = static_library(
  'gl2_language',
  files_gl2_language,
  c_args : ['-Wall', '-Werror', meson.get_external_property('vp870_args', [])],
  gnu_symbol_visibility : 'hidden',
)
