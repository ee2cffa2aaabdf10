# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""The tools that work on programs: assembling, compiling and running them."""

import os
import re
import struct
import sys
import unittest
from pathlib import Path

from tests import drivers
from tests.tools.case import BIN, SCENE, ToolCase

TOOLS = ('asm', 'disasm', 'kernel', 'compile', 'replay')
STATISTICS = (r'^; (\w+) shader: (\d+) inst, \d+ preamble-inst, \d+ registers, '
              r'\d+:\d+ spills:fills, (\d+) loops, \d+ bytes$')


def saved_forms(text: str) -> list[bytes]:
    """The text as various editors would save it."""
    return [text.encode('utf-8-sig'), text.encode('cp1252'),
            text.replace('\n', '\r').encode(),
            *(('\ufeff' + text.replace('\n', '\r\n')).encode(encoding)
              for encoding in ('utf-16-le', 'utf-16-be'))]


def first_listing(page: str) -> str:
    return (drivers.ROOT / 'docs' / page).read_text().split('```')[1]


class Manuals(ToolCase):
    def test_each_tool_explains_itself(self) -> None:
        for name in (f'vp870-{tool}' for tool in TOOLS):
            self.assertRegex(self.output(name, '--help'),
                             rf'(?s)Usage:.*Example:\n.*{name} ')
            self.refuses(f"Try '{name} --help'", name, status=2)
            self.refuses('--no-such', name, '--no-such', status=2)
            page = (BIN / name).resolve().with_name(f'{name}.1')
            done = self.start(drivers.require('groff', 'groff-base'), '-man',
                              '-ww', '-Tascii', '-P-cbou', page)
            self.assertEqual(done.stderr, '')
            self.assertIn('--help', done.stdout)

    def test_the_examples_run(self) -> None:
        for tool in ('asm', 'disasm', 'kernel', 'compile'):
            example = self.output(f'vp870-{tool}', '--help').split('Example:')
            self.output('sh', '-ec', example[1])

    def test_the_opcode_reference_is_current(self) -> None:
        self.output(sys.executable, drivers.ROOT / 'src/gallium/drivers/vp870'
                    / 'isa/vp870_manual.py', '--check',
                    drivers.ROOT / 'docs/isa.md')


class Assembly(ToolCase):
    def test_the_driver_s_programs_round_trip(self) -> None:
        self.output('vp870-run', SCENE, 'live', VP870_SHADER_DUMP='.')
        binaries = list(self.directory.glob('*.bin'))
        self.assertGreater(len(binaries), 10)
        for binary in binaries:
            self.write('again.s', self.output('vp870-disasm', binary))
            self.output('vp870-asm', 'again.s', '-o', 'again')
            self.assertEqual(self.read('again'), binary.read_bytes())

    def test_text_from_any_editor(self) -> None:
        text = '.stage compute\n; Größe, in €\nv3 = laneid\n'
        for form in saved_forms(text):
            self.output('vp870-asm', self.write('a.s', form), '-o', 'a')
            self.assertRegex(self.output('vp870-disasm', 'a'), 'v3 = laneid')
        for form in saved_forms(text + 'v4 = mov €'):
            self.refuses('line 4: unexpected byte', 'vp870-asm',
                         self.write('a.s', form), '-o', 'a')

    def test_a_mistake_leaves_the_old_output(self) -> None:
        self.write('out', 'old')
        self.refuses('bad.s: line 2: expected an opcode', 'vp870-asm',
                     self.write('bad.s', '.stage vertex\nnop'), '-o', 'out')
        self.assertEqual(self.read('out'), b'old')
        self.refuses('not a VP870 binary', 'vp870-disasm', 'bad.s')

    def test_a_replacement_that_is_wrong_is_ignored(self) -> None:
        self.output('vp870-run', SCENE, 'plain', VP870_SHADER_DUMP='.')
        first, second, *_ = self.directory.glob('fragment-*.s')
        first.write_text('.stage compute')
        second.write_text('.stage fragment\nv1 = mov')
        log = self.start('vp870-run', SCENE, 'live', VP870_SHADER_DUMP='.',
                         VP870_SHADER_REPLACE='.').stderr
        self.assertIn(f'{first.name}: the stage must be fragment', log)
        self.assertIn(f'{second.name}: line 2', log)
        self.assertEqual(first.read_text(), '.stage compute')
        self.assertEqual(self.picture('live3.png'), self.picture('plain3.png'))


class Kernel(ToolCase):
    def test_the_manual_s_kernel_squares(self) -> None:
        kernel = self.write('square.s', first_listing('isa.md'))
        self.write('in', struct.pack('<40f', *range(40)))
        self.output('vp870-asm', kernel, '-o', 'square.bin')
        for executor in drivers.supported_executors():
            for program in (kernel, 'square.bin'):
                self.output('vp870-kernel', program, '--groups', 3, '-b', 'in',
                            '-o', 'out', VP870_EXECUTOR=executor)
                self.assertEqual(list(struct.unpack('<40f', self.read('out'))),
                                 [x * x for x in range(40)])

    def test_a_group_shares_memory_and_constants(self) -> None:
        kernel = self.write('sum.s', """.stage compute
            v3 = imul v0, c1
            v3 = atomic 1, 0, 0, p0, add, v3, 0
            barrier
            s4 = load 1, 0, 0
            store 9, 4, 0, p0, s4""")
        self.assertRegex(self.output(
            'vp870-kernel', kernel, '--group-size', 100, '--shared', 4, '-c',
            self.write('c', struct.pack('<2I', 0, 2)), '-z', 0, '-z', 8, '-p'),
            r'descriptor 9:\n.*\n *4: 0x000026ac +9900 ')

    def test_what_is_missing_is_named(self) -> None:
        for message, text in (('descriptor 8', 'compute\ns1 = bufsize 8'),
                              ('reads c3', 'compute\ns1 = mov c3'),
                              ('not a compute', 'vertex')):
            self.refuses(message, 'vp870-kernel',
                         self.write('k.s', f'.stage {text}'))
        self.assertIn('VP870_HANG_TIMEOUT', self.start(
            'vp870-kernel', self.write('k.s', '.stage compute\nloop\nendloop'),
            status=1, VP870_HANG_TIMEOUT='0.1').stderr)


class Compile(ToolCase):
    VERTEX = 'varying vec2 at; void main() { gl_Position = gl_Vertex; ' \
             'at = gl_Vertex.xy; }'
    FRAGMENT = """uniform sampler2D image; uniform int n; varying vec2 at;
        void main() {
            gl_FragColor = texture2D(image, at);
            for (int i = 0; i < n; i++) gl_FragColor = sqrt(gl_FragColor);
        }"""

    def statistics(self, *arguments: str | Path) -> dict[str, tuple[int, int]]:
        text = self.output('vp870-compile', '--stats', *arguments)
        self.assertNotIn('.stage', text)
        return {stage: (int(size), int(loops)) for stage, size, loops
                in re.findall(STATISTICS, text, re.MULTILINE)}

    def test_the_statistics_describe_the_listing(self) -> None:
        files = (self.write('a.vert', self.VERTEX),
                 self.write('b.frag', self.FRAGMENT))
        listing = self.output('vp870-compile', *files)
        body = listing.split('.stage fragment\n')[1].split(';')[0]
        statistics = self.statistics(*files)
        self.assertEqual(list(statistics), ['VS', 'FS'])
        self.assertEqual(statistics['FS'],
                         (len(body.splitlines()), body.count('endloop')))
        self.assertRegex(body, r'(?s)= load .*loop.*fsqrt')

    def test_text_from_any_editor(self) -> None:
        text = f'// Größe, in €\n{self.FRAGMENT}\n'
        for name, text in (('A.FRAG', text),
                           ('a.shader_test', f'[fragment shader]\n{text}')):
            plain = self.statistics(self.write(name, text))
            for form in saved_forms(text):
                self.assertEqual(self.statistics(self.write(name, form)), plain)

    def test_only_bin_need_be_in_the_path(self) -> None:
        self.output('env', f'PATH={BIN}:{os.defpath}', 'vp870-compile',
                    self.write('b.frag', self.FRAGMENT))

    def test_shader_db_can_read_every_figure(self) -> None:
        line = self.output('vp870-compile', '--stats',
                           self.write('b.frag', self.FRAGMENT))
        for figure in line.strip().partition(' shader: ')[2].split(', '):
            self.assertRegex(figure, r'^\d+(:\d+)? \S+$')

    def test_nir_and_host_code(self) -> None:
        shader = self.write('b.frag', self.FRAGMENT)
        self.assertIn('MESA_SHADER_FRAGMENT',
                      self.output('vp870-compile', '--nir', shader))
        if 'avx2' in drivers.supported_executors():
            self.assertIn('vsqrtps',
                          self.output('vp870-compile', '--host', shader))

    def test_a_shader_test_with_every_stage(self) -> None:
        test = self.write('all.shader_test', '\n'.join([
            '[require]', 'GLSL >= 4.00', '[vertex shader passthrough]',
            '[tessellation control shader]', 'layout(vertices = 3) out;',
            'void main() { gl_TessLevelOuter[0] = 2.0; }',
            '[tessellation evaluation shader]', 'layout(triangles) in;',
            'void main() { gl_Position = gl_TessCoord.xyzz; }',
            '[geometry shader]', 'layout(triangles) in;',
            'layout(points, max_vertices = 1) out;',
            'void main() { gl_Position = gl_in[1].gl_Position; EmitVertex(); }',
            '[fragment shader]', 'out vec4 c; void main() { c = vec4(1); }',
            '[test]', 'draw rect patch -1 -1 2 2']))
        self.assertEqual(list(self.statistics(test)),
                         ['VS', 'TCS', 'TES', 'GS', 'FS'])

    def test_compute_es_arb_and_draft(self) -> None:
        self.assertIn('CS', self.statistics(self.write('a.comp', """#version 430
            layout(local_size_x = 4, local_size_y = 2) in;
            layout(rgba8) writeonly uniform image2D image;
            void main() { imageStore(image, ivec2(1), vec4(1)); }""")))
        self.assertIn('FS', self.statistics(self.write(
            'es.shader_test', '[require]\nGLSL ES >= 3.00\n'
            '[vertex shader passthrough]\n[fragment shader]\n'
            'out lowp vec4 c; void main() { c = vec4(1); }')))
        self.assertIn('FS', self.statistics(self.write(
            'arb.shader_test', '[fragment program]\n!!ARBfp1.0\n'
            'MOV result.color, fragment.color;\nEND\n')))
        self.assertEqual(list(self.statistics(
            '--draft', self.write('d.vert', self.VERTEX),
            self.write('d.frag', 'varying vec2 at; void main() '
                       '{ gl_FragColor = texture4(0, at); }'))), ['VS', 'FS'])

    def test_mistakes(self) -> None:
        self.refuses('a.frag does not compile', 'vp870-compile',
                     self.write('a.frag', 'void main() { oops; }'))
        self.refuses('does not link', 'vp870-compile',
                     self.write('a.vert', 'void other() {}'))
        self.refuses('must end in', 'vp870-compile', self.write('a.txt', ''))
        self.refuses('has no shaders', 'vp870-compile',
                     self.write('a.shader_test', '[test]\n'))
        self.refuses('cannot read', 'vp870-compile', 'missing.frag')


if __name__ == '__main__':
    unittest.main()
