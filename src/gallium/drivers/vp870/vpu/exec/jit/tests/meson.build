# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# The JIT's tests.

foreach name : ['encoding', 'pages']
  test(
    'vp870_jit_' + name,
    executable(
      'vp870_jit_' + name,
      name + '.c',
      dependencies : [idep_vp870_exec, dep_zydis],
    ),
    suite : 'vp870',
  )
endforeach

vp870_jit_fuzz = executable(
  'vp870_jit_fuzz',
  files('fuzz.c', 'random_program.c'),
  dependencies : idep_vp870_exec,
)

foreach gathers : ['gather', 'nogather']
  foreach executor : ['avx2', 'avx512']
    test(
      'vp870_jit_fuzz_@0@_@1@'.format(executor, gathers),
      vp870_jit_fuzz,
      args : [executor, '1000'],
      env : {'VP870_DEBUG' : gathers},
      suite : 'vp870',
      timeout : 300,
    )
  endforeach
endforeach

# AVX-512 is the default on CPUs that the machine running the tests may be
# unlike, so it also runs in an emulator. That takes a static program, and
# naming the archives keeps Meson from adding the shared libraries behind them.
with_vp870_static_tests = get_option('b_sanitize') == 'none' and cc.links(
  'int main(void) { return 0; }',
  args : ['-static', meson.get_external_property('vp870_args', [])],
  name : 'static programs',
)
if with_vp870_static_tests
  vp870_jit_archives = [
    libvp870_exec, libvp870_isa, libvp870_support, _libmesa_util,
    _libmesa_util_c11,
  ]
  vp870_jit_link_args = ['-static', '-no-pie', '-Wl,--gc-sections']
  foreach archive : vp870_jit_archives
    vp870_jit_link_args += archive.full_path()
  endforeach

  vp870_jit_fuzz_static = executable(
    'vp870_jit_fuzz_static',
    objects : vp870_jit_fuzz.extract_all_objects(recursive : false),
    link_args : [vp870_jit_link_args, '-lm'],
    link_depends : vp870_jit_archives,
  )

  foreach gathers, first_seed : {'gather' : '1', 'nogather' : '1000'}
    test(
      'vp870_jit_fuzz_emulated_avx512_' + gathers,
      prog_python,
      args : [
        files('in_bochs.py'), vp870_jit_fuzz_static, 'avx512', '50',
        first_seed,
      ],
      env : {'VP870_DEBUG' : gathers},
      suite : 'vp870',
      timeout : 900,
    )
  endforeach
endif
