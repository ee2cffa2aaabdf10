# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Capture and replay: the same bytes, the pixel history, and bad files."""

import hashlib
import re
import struct
import unittest

from tests import drivers
from tests.tools import capture_file
from tests.tools.capture_file import (MEMORY, PROGRAM, SUBMISSION, item,
                                      structure)
from tests.tools.case import SCENE, ToolCase

REPLAY = 'vp870-replay'
VERSION_1_PIXELS = (
    '55c232e6ca0a72108ecc9c59fa7536e7bf03f1a88b078fd2c0b17af1a049a8e6')


class Frames(ToolCase):
    def test_every_executor_gives_the_live_frames(self) -> None:
        capture = self.capture_scene()
        live = [self.picture(f'live{frame}.png') for frame in (1, 2, 3)]
        self.assertEqual(len({b''.join(rows) for rows in live}), 3)
        for executor in drivers.supported_executors():
            self.output(REPLAY, capture, '-o', f'{executor}%d.png',
                        VP870_EXECUTOR=executor)
            self.assertEqual([self.picture(f'{executor}{frame}.png')
                              for frame in (1, 2, 3)], live)

    def test_capturing_changes_no_frame(self) -> None:
        self.capture_scene()
        self.output('vp870-run', SCENE, 'plain')
        self.assertEqual(self.picture('plain3.png'), self.picture('live3.png'))

    def test_a_range_brings_what_earlier_frames_drew(self) -> None:
        capture = self.capture_scene(VP870_CAPTURE_FRAMES='2')
        self.output(REPLAY, capture, '-o', 'out.png')
        self.assertEqual(self.picture('out.png'), self.picture('live2.png'))
        self.refuses('only frames 2 to 2', REPLAY, capture, '-f', 3, '-o', 'x')

    def test_the_pictures_are_computed_and_not_stored(self) -> None:
        parts = capture_file.chunks(self.read(self.capture_scene()))
        memory = b''.join(data for kind, data in parts if kind == MEMORY)
        for frame in (1, 2, 3):
            self.assertNotIn(bytes([0, 0, 51 * frame, 255]) * 16, memory)
            self.assertNotIn(bytes([51 * frame, 0, 0, 255]) * 16, memory)

    def test_stopping_after_a_draw(self) -> None:
        capture = self.capture_scene()
        near, = re.findall(r'draw (\d+): triangles, 6 vertices \[near\]',
                           self.output(REPLAY, capture, '--list'))
        for draw, colour in ((int(near) - 1, [0, 0, 153]),
                             (near, [10, 20, 30])):
            self.output(REPLAY, capture, '--stop-after', draw, '-o', 'out.png')
            self.assertEqual(self.picture('out.png')[0][:3], bytes(colour))

    def test_the_dump_decodes_state_and_programs(self) -> None:
        dump = self.output(REPLAY, self.capture_scene(), '--dump', '--frame', 3)
        for text in ('topology: triangles', 'cull_front', 'width: 64',
                     'depth_format: unorm24', '.stage fragment', 'sttile'):
            self.assertIn(text, dump)
        self.assertNotIn('\033', dump)

    def test_version_1_still_replays(self) -> None:
        self.output(REPLAY, capture_file.VERSION_1, '-o', 'out.png')
        pixels = b''.join(self.picture('out.png'))
        self.assertEqual(hashlib.sha256(pixels).hexdigest(), VERSION_1_PIXELS)

    def test_bad_settings_leave_the_application_running(self) -> None:
        for message, settings in (
                ('cannot write the capture', {'VP870_CAPTURE': 'no/such'}),
                ('No space left', {'VP870_CAPTURE': '/dev/full'}),
                ('must be like 5', {'VP870_CAPTURE': 'x',
                                    'VP870_CAPTURE_FRAMES': '3-2'})):
            done = self.start('vp870-run', SCENE, 'live', status=0, **settings)
            self.assertEqual(done.stderr.count(message), 1, done.stderr)


class Comparing(ToolCase):
    def test_executors_agree(self) -> None:
        capture = self.capture_scene()
        for executor in drivers.supported_executors():
            self.assertIn('agree on all', self.output(
                REPLAY, capture, '--compare', f'interp,{executor}'))

    def test_the_first_difference_is_found(self) -> None:
        """Two runs of a program that reads the clock never agree."""
        self.output('vp870-run', SCENE, 'live', VP870_SHADER_DUMP='.')
        for path in self.directory.glob('fragment-*.s'):
            if 'fsqrt' in path.read_text():
                path.write_text(
                    '.stage fragment\ns1, s2 = clock\nsttile 0, 0xffff, s1')
        capture = self.capture_scene(VP870_SHADER_REPLACE='.')
        self.assertRegex(
            self.start(REPLAY, capture, '-c', 'interp,interp', status=1).stdout,
            r'in frame 3, is after draw \d+: .*\[unused NaN\]\n  at pixel')


class Pixel(ToolCase):
    def history(self, *options: str) -> dict[str, str]:
        text = self.output(REPLAY, self.capture_scene(), '--pixel', *options)
        parts = re.split(r'^draw \d+: .*?\[(.*)\]$', text, flags=re.MULTILINE)
        return dict(zip(parts[1::2], parts[2::2]))

    def test_each_fate_is_named(self) -> None:
        history = self.history('4,3')
        for label, fate in {
                'near': r'wrote 0xff(1e140a|0a141e) to colour 0\n'
                        r'.*red 10, green 20, blue 30',
                'far': 'rejected by the depth test',
                'stencil': 'rejected by the stencil test',
                'alpha': 'rejected by the alpha test',
                'cull': 'rejected by face culling',
                'scissor': 'rejected by the scissor test',
                'discard': 'discarded by the shader',
                'NaN': r'first NaN .*fragment.*\n.* fsqrt .* is -15\.5',
        }.items():
            with self.subTest(label):
                self.assertRegex(history[label], fate)
                self.assertEqual(re.findall(r'primitive \d.*', history[label]),
                                 ['primitive 1, front-facing:'])
                self.assertEqual('wrote' in history[label],
                                 label in ('near', 'NaN'))

        self.assertNotIn('NaN', history['unused NaN'])
        self.assertRegex(history['vertex NaN'],
                         r'first NaN .*vertex.*\n.* fsqrt .* is -2\.0')
        self.assertRegex(list(history.values())[-1],
                         r'out of bounds.*\n.* load .*\n *byte offset \d+, but')

    def test_another_pixel_has_another_history(self) -> None:
        history = self.history('30,22')
        self.assertIn('primitive 0', history['near'])
        self.assertIn('wrote', history['discard'])
        self.assertNotIn('first NaN', history['NaN'])
        self.assertNotIn('near', self.history('40,3'))

    def test_the_trace_has_values(self) -> None:
        self.assertRegex(self.history('4,3', '--trace')['NaN'],
                         r'\d+: v\d+ = fsqrt v\d+  ; v\d+ is -15\.5, gives NaN')

    def test_looking_changes_no_picture(self) -> None:
        self.history('4,3', '-o', 'out.png')
        self.assertEqual(self.picture('out.png'), self.picture('live3.png'))


class BadInput(ToolCase):
    def test_a_cut_off_capture_replays_as_far_as_it_is_whole(self) -> None:
        whole = self.read(self.capture_scene())
        frames = set()
        for size in range(len(whole) - 1, len(whole) // 3, -len(whole) // 40):
            cut = self.write('cut.cap', whole[:size])
            count = self.output(REPLAY, cut, '--list').count('ends as')
            if count:
                self.output(REPLAY, cut, '-o', 'out.png')
                self.assertEqual(self.picture('out.png'),
                                 self.picture(f'live{count}.png'))
                frames.add(count)
        self.assertEqual(frames, {1, 2})
        self.assertIn('is cut off', self.start(
            REPLAY, self.write('cut.cap', whole[:-1]), '-l').stderr)

    def test_a_damaged_capture_is_refused(self) -> None:
        whole = capture_file.VERSION_1.read_bytes()
        for at in (*range(8, 50), *range(50, len(whole), len(whole) // 50),
                   len(whole) - 1):
            damaged = whole[:at] + bytes([whole[at] ^ 16]) + whole[at + 1:]
            self.refuses('is damaged', REPLAY, self.write('bad.cap', damaged),
                         '-o', 'out%d.png')
        self.assertEqual(list(self.directory.glob('out*')), [])

    def test_sound_checksums_do_not_excuse_bad_content(self) -> None:
        far = structure(base=1 << 40, pixel_bytes=16, row_stride=1 << 30)
        for message, kind, payload in (
                ('not a VP870 binary', PROGRAM, b'name\0code'),
                ('a kind of chunk', 9, b'x'),
                ('a packet or state', SUBMISSION, item('packet_future')),
                ('a field', SUBMISSION, item('packet_draw', future=1)),
                ('a longer array', SUBMISSION,
                 item('packet_draw', topology=1 << 8)),
                ('state is missing', SUBMISSION,
                 item('viewport') + item('packet_draw',
                                         state=struct.pack('<I', 1))),
                ('program is missing', SUBMISSION,
                 item('stage_state', program=struct.pack('<I', 1))),
                ('refused a packet', SUBMISSION, item('packet_draw')),
                ('more memory', SUBMISSION,
                 item('packet_fill', dst=far, height=1 << 31))):
            name = self.write('odd.cap', capture_file.build([(kind, payload)]))
            self.refuses(message, REPLAY, name, '--compare', 'interp,interp')

    def test_other_files_and_options(self) -> None:
        good = capture_file.VERSION_1
        self.refuses('cannot read', REPLAY, 'missing', '-l')
        self.refuses('not a vp870 capture', REPLAY, self.write('e', ''), '-l')
        self.refuses('capture version 2', REPLAY,
                     self.write('2', capture_file.build([], version=2)), '-l')
        self.refuses('outside the picture', REPLAY, good, '--pixel', '64,0')
        self.refuses('has only', REPLAY, good, '-s', 9999, '-o', 'x')
        self.refuses('cannot write', REPLAY, good, '-o', 'no/such.png')
        for options in ('', '--pixel 1', '--pixel 1,-1', '-l -d', '--trace -l',
                        '-c interp', '-e neon', '-f 0 -l', '-l -o x',
                        '--report'):
            self.refuses('--help', REPLAY, good, *options.split(), status=2)


if __name__ == '__main__':
    unittest.main()
