# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Tests vp870-glsl, and through it every rule that ends in an error."""

import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

TOOL = sys.argv.pop(1)

CLEAN = '''// A cafe
#define HALF(x) \\
    ((x) / 2)
uniform float a;
void main()
{
    gl_FragColor = vec4(HALF(a) - 1);
}
'''

# Each is declarations, statements for main and part of the message. A '`'
# stands before the token that the error must point at.
FRAGMENT_ERRORS = [
    ('float f(float x) { return `f(x); }', '', 'recursion'),
    ('void g(); void f() { `g(); } void g() { f(); }', '', 'recursion'),
    ('', '`main();', 'recursion'),
    ('const float c = 1;', '`c = 2;', 'read-only: it is a const'),
    ('uniform vec2 u;', '`u.x++;', 'read-only: it is a uniform'),
    ('varying float v;', '`v = 1;', 'read-only: it is a varying'),
    ('void f(float x) { `x = 1; }', '', "without 'output'"),
    ('', '`gl_FBColor = vec4(0);', 'read-only'),
    ('', '`gl_FrontFacing = true;', 'read-only'),
    ('', '`1 = 2;', 'only a variable'),
    ('', 'vec2 v; `v.xx = v;', 'written twice'),
    ('const float `c;', '', 'must be initialized'),
    ('uniform float u; const float `c = u;', '', 'with a constant'),
    ('uniform float `u = 1;', '', 'cannot be initialized'),
    ('const `uniform float u;', '', 'not allowed here'),
    ('attribute vec3 `a;', '', 'attribute cannot be declared in a fragment'),
    ('', 'vec4 v = `gl_Vertex;', 'for vertex shaders only'),
    ('', 'uniform float `u;', 'global scope'),
    ('varying int `v;', '', 'must be a float, vector or matrix'),
    ('uniform float a; varying float `a;', '', 'already declared'),
    ('float `gl_Mine;', '', 'reserved'),
    ('', 'float `a[2];', 'only uniforms and varyings can be arrays'),
    ('uniform float a[`];', '', 'size of an array must be given'),
    ('uniform float a[`0];', '', 'constant int'),
    ('uniform float a[2];', 'a[`2];', 'out of range'),
    ('uniform float a[2];', 'a[`1.0];', 'must be an int'),
    ('uniform float a[2];', 'float f = `a;', 'indexed or passed'),
    ('', 'mat3 m; m`.33 = 1;', "'.33' is out of range for a mat3"),
    ('', 'mat2 m; m`._2;', 'out of range'),
    ('', 'vec2 v; v`.2;', 'out of range'),
    ('', 'vec2 v; v`.xg;', 'no component'),
    ('', 'vec2 v; `v[0];', 'not an array'),
    ('void f(float a, output float b) {}', 'float x; f(x, `x);', 'aliased'),
    ('void f(output vec2 a, vec2 b) {}', 'mat2 m; f(m.0_, `m._1);', 'aliased'),
    ('void f(output float a) {}', 'f(`1.0);', 'constant cannot be passed'),
    ('void f(output float a) {}', 'int i; `f(i);', 'no function matches'),
    ('void f(int a) {}', '`f(1.0);', 'no function matches f(float)'),
    ('void f(int a, float b); void f(float a, int b);', '`f(1, 1);',
     'ambiguous'),
    ('void f(); float `f();', '', 'another return type'),
    ('float `f() {}', '', 'never returns'),
    ('void f() { `g(); } void g() {}', '', "'g' is not declared"),
    ('void f();', '`f();', 'never defined'),
    ('void `main(int a);', '', 'void main(void)'),
    ('', '`return 1;', "'main' returns void"),
    ('', 'int i = `1.5;', 'expected type int, not float'),
    ('', 'vec3 v = `vec4(1);', 'expected type vec3, not vec4'),
    ('', 'vec2(1) `+ vec3(1);', 'does not apply to vec2 and vec3'),
    ('', 'true `? vec2(1) : 1.0;', 'differ in type'),
    ('', '`vec4(1, 2);', 'needs 4 values'),
    ('', '{ float x; } `x = 1;', "'x' is not declared"),
    ('', '`break;', 'not inside a loop'),
    ('', '1 `/ 0;', 'division by zero'),
    ('', '1 `& 2;', "no '&' operator"),
    ('', '`2147483648;', 'too large'),
    ('', 'texture4(`8, 0.0);', 'unit 8 is out of range'),
    ('', 'float f = `1\n', "expected ';'"),
    ('`struct s { float a; };', '', 'expected a type'),
    ('', '`\u03c0;', 'U+03C0'),
    ('`/* open', '', 'never closed'),
    ('#`version 110\n', '', 'later GLSL'),
    ('#`error stop here\n', '', '#error stop here'),
    ('#`if 1\n', '', 'no #endif'),
    ('#define F(a) a\n', '`F(1, 2);', 'takes 1 argument'),
    ('uniform vec4 `u[1025];', 'u[0];', 'limit of 4096 floats'),
]

VERTEX_ERRORS = [
    ('attribute float a;', '`a = 1;', 'read-only: it is an attribute'),
    ('attribute bool `a;', '', 'must be a float, vector or matrix'),
    ('varying float v;', 'v = 1; float f = `v;', 'write-only'),
    ('', '`gl_Position *= 2;', 'write-only'),
    ('', '`kill;', 'fragment shaders only'),
    ('', '`texture4(0, 0.5);', 'fragment shaders only'),
    ('', '`noise(0.5);', 'fragment shaders only'),
    ('', '`dPdx(0.5);', 'fragment shaders only'),
    ('', '`gl_FBColor;', 'fragment shaders only'),
    ('attribute mat4 a, b, c, `d;', 'a + b + c + d;', 'limit of 16'),
    ('varying vec4 `v[17];', 'v[0] = vec4(0);', 'limit of 64 floats'),
]


def run(*arguments: str, source: bytes = b'') -> tuple[int, str, str]:
    done = subprocess.run([TOOL, *arguments], input=source,
                          capture_output=True, timeout=60)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def fragment(source: str, encoding: str = 'utf-8') -> tuple[int, str, str]:
    return run('--stage=fragment', source=source.encode(encoding))


def link(**files: str) -> tuple[int, str, str]:
    with tempfile.TemporaryDirectory() as directory:
        paths = [Path(directory, name.replace('_', '.')) for name in files]
        for path, text in zip(paths, files.values()):
            path.write_text(text)
        return run(*map(str, paths))


class Errors(unittest.TestCase):
    def check(self, stage: str, marked: str, message: str) -> None:
        before = marked[:marked.index('`')].split('\n')
        source = marked.replace('`', '')
        status, glsl, log = run('--stage', stage, source=source.encode())
        heading, line, caret = log.splitlines()

        self.assertEqual((status, glsl), (1, ''))
        self.assertIn(f'<stdin>:{len(before)}:{len(before[-1]) + 1}: error: ',
                      heading)
        self.assertIn(message, heading)
        self.assertEqual(line, source.split('\n')[len(before) - 1])
        self.assertEqual(caret, ' ' * len(before[-1]) + '^')

    def test_rules(self) -> None:
        for stage, cases, result in (
                ('fragment', FRAGMENT_ERRORS, 'gl_FragDepth = 0;'),
                ('vertex', VERTEX_ERRORS, 'gl_Position = gl_Vertex;')):
            for declarations, body, message in cases:
                with self.subTest(declarations=declarations, body=body):
                    self.check(stage, f'{declarations}\nvoid main() {{\n'
                               f'{body} {result} }}', message)

    def test_results_are_required(self) -> None:
        self.check('vertex', 'void f() { gl_Position = gl_Vertex; }\n'
                   'void `main() {}', 'must write gl_Position')
        self.check('fragment', 'void `main() { gl_FragColor; }', 'must write')
        self.assertEqual(fragment('void main() { kill; }')[0], 0)
        self.assertIn('no function main', fragment('')[2])

    def test_linking(self) -> None:
        def vertex(declaration: str, body: str = '') -> str:
            return (f'{declaration}\n'
                    f'void main() {{ gl_Position = gl_Vertex; {body} }}')

        reader = 'varying float v; void main() { gl_FragDepth = v; }'
        for source, message in (
                (vertex(''), 'no vertex shader writes it'),
                (vertex('varying float v;'), 'no vertex shader writes it'),
                (vertex('varying vec2 v;', 'v.x = 1;'), "'varying vec2' in"),
                (vertex('uniform float v;'), "'uniform float' in")):
            with self.subTest(source):
                status, _, log = link(a_vert=source, b_frag=reader)
                self.assertEqual(status, 1)
                self.assertRegex(log, r'b\.frag:1:\d+: error: mismatch')
                self.assertIn(message, log)

        status, _, log = link(
            a_vert=vertex('varying float v, w;', 'v = 1; w = 1;'),
            b_frag='varying vec2 w;' + reader)
        self.assertEqual(status, 0)
        self.assertIn("warning: varying 'w'", log)
        self.assertIn('initialized differently', link(
            a_vert=vertex('float g = 1;'), b_vert='float g = 2;')[2])

    def test_integer_division_warns(self) -> None:
        status, _, log = fragment('void main() { gl_FragDepth = 1/2; }')
        self.assertEqual(status, 0)
        self.assertIn(':1:31: warning: integer division', log)

    def test_controls_are_not_echoed(self) -> None:
        self.assertNotIn('\x1b', fragment('oops // \x1b[2J')[2])


class Files(unittest.TestCase):
    def setUp(self) -> None:
        self.expected = fragment(CLEAN)
        self.assertIn('gl_FragColor = vec4(a / 2.0 - 1.0);', self.expected[1])

    def test_encodings_and_line_ends(self) -> None:
        accented = CLEAN.replace('cafe', 'caf\xe9 \xa0')
        for encoding in ('utf-8', 'utf-8-sig', 'latin-1', 'utf-16', 'utf-32',
                         'utf-16-le', 'utf-16-be'):
            for end in '\n', '\r\n', '\r':
                with self.subTest(encoding=encoding, end=end):
                    text = accented.replace('\n', end)
                    self.assertEqual(fragment(text.rstrip(), encoding),
                                     self.expected)
                    self.assertIn(':9:1: error',
                                  fragment(text + 'oops', encoding)[2])

    def test_typeset_characters(self) -> None:
        for old, new, place, encoding in (
                ('- 1', '\u2013 1', '7:33', 'utf-8'),
                ('- 1', '\u2013 1', '7:33', 'cp1252'),
                ('- 1', '\u2212 1', '7:33', 'utf-16'),
                ('float a', 'float\xa0a', '4:14', 'utf-8'),
                ('float a', 'float\xa0a', '4:14', 'latin-1'),
                ('float', '\ufb02oat', '4:9', 'utf-8')):
            with self.subTest(new=new, encoding=encoding):
                status, glsl, log = fragment(CLEAN.replace(old, new), encoding)
                self.assertEqual((status, glsl), self.expected[:2])
                self.assertIn(f':{place}: warning: ', log)

    def test_limits(self) -> None:
        def main(body: str) -> str:
            return f'\nvoid main() {{ float x; {body}; kill; }}'

        for source in (
                ' ' * (1 << 20) + CLEAN,
                main('(' * 9999 + '1' + ')' * 9999),
                main('{' * 9999),
                main('- ' * 9999 + '1'),
                main('x' + '+x' * 9999),
                main('x' * 9999),
                '#if 1\n' * 9999,
                '#if ' + '(' * 9999,
                '#define F(x) x' + main('F(' * 400 + ')' * 400),
                ''.join(f'#define M{i} M{i + 1} M{i + 1}\n'
                        for i in range(60)) + 'M0',
                'void f0() {}' + ''.join(f'void f{i + 1}() {{ f{i}(); f{i}(); '
                                         '}' for i in range(60)) + main(''),
                'void f0() {}' + ''.join(f'void f{i + 1}() {{ f{i}(); }}'
                                         for i in range(999)) + main('')):
            with self.subTest(source[:40]):
                status, _, log = fragment(source)
                self.assertEqual(status, 1)
                self.assertIn('the limit of', log)
                self.assertLess(len(log), 1000)


class CommandLine(unittest.TestCase):
    def test_usage(self) -> None:
        self.assertIn('--stage', run('--help')[1])
        for argument in '-', 'a.txt', '--stage=x', '-t9=2d', '--what':
            self.assertEqual(run(argument)[0], 2)
        status, _, log = run('missing.frag')
        self.assertEqual(status, 1)
        self.assertIn('missing.frag', log)

    def test_check_prints_nothing(self) -> None:
        self.assertEqual(run('-c', '-sfrag', '-', source=CLEAN.encode()),
                         (0, '', ''))

    def test_texture_kind(self) -> None:
        source = b'void main() { gl_FragColor = texture4(4, vec3(1)); }'
        for option, sampler in ('-', '3D'), ('--texture=4=cube', 'Cube'):
            glsl = run('-sfrag', option, source=source)[1]
            self.assertEqual(
                re.findall(r'binding = 4\) uniform sampler(\w+)', glsl),
                [sampler])


if __name__ == '__main__':
    unittest.main()
