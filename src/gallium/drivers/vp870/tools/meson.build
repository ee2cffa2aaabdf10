# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The command-line tools. Each one with `install : true` lands in bin/.

vp870_tool_gen = [prog_python, files('tool_gen.py')]

libvp870_tool = static_library(
  'vp870_tool',
  'tool.c',
  dependencies : idep_vp870_isa,
)

vp870_tools = {
  'asm' : {'sources' : 'asm.c'},
  'compile' : {
    'sources' : files('compile/main.c', 'compile/sources.c'),
    'dependencies' : dep_dl,
  },
  'disasm' : {'sources' : 'disasm.c'},
  'kernel' : {'sources' : 'kernel.c', 'dependencies' : idep_vp870_vpu},
}

dep_vp870_png = dependency('libpng', version : '>= 1.6.22', required : false)
if dep_vp870_png.found()
  files_vp870_replay = files(
    'replay/compare.c',
    'replay/dump.c',
    'replay/explain.c',
    'replay/main.c',
    'replay/picture.c',
    'replay/pixel.c',
    'replay/player.c',
    'replay/provenance.c',
    'replay/reader.c',
    'replay/report.c',
    'replay/stepper.c',
  )

  files_vp870_replay += custom_target(
    input : 'replay/report.html',
    output : 'report_html.c',
    command : [vp870_tool_gen, 'string', '@INPUT@'],
    capture : true,
  )

  vp870_tools += {
    'replay' : {
      'sources' : files_vp870_replay,
      'dependencies' : [idep_vp870_vpu, dep_vp870_png],
    },
  }
endif

foreach short_name, tool : vp870_tools
  name = 'vp870-' + short_name
  manual = 'manual' / name + '.txt'

  custom_target(
    input : manual,
    output : name + '.1',
    command : [vp870_tool_gen, 'man', '@INPUT@'],
    capture : true,
    install : true,
    install_dir : get_option('mandir') / 'man1',
  )

  executable(
    name,
    tool['sources'],
    custom_target(
      input : manual,
      output : short_name + '_help.c',
      command : [vp870_tool_gen, 'help', '@INPUT@'],
      capture : true,
    ),
    link_with : libvp870_tool,
    dependencies : [idep_vp870_isa, tool.get('dependencies', [])],
    install : true,
  )
endforeach

# Compiled here so that they stay current; the fuzzer's own build links them.
static_library(
  'vp870_fuzz',
  files('fuzz/assembler.c', 'fuzz/capture.c'),
  dependencies : idep_vp870_isa,
)

if get_variable('with_vp870_static_tests', false)
  subdir('tests')
endif
