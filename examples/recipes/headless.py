# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Draws a triangle with moderngl and no display.

Usage: vp870-run python3 headless.py OUT.png"""

import array
import sys

import moderngl
from PIL import Image

SIZE = (320, 240)

context = moderngl.create_standalone_context(backend='egl', require=330)
print('renderer:', context.info['GL_RENDERER'])

program = context.program(
    vertex_shader='''#version 330
        in vec2 position;
        in vec3 colour;
        out vec3 shade;
        void main() { shade = colour; gl_Position = vec4(position, 0, 1); }''',
    fragment_shader='''#version 330
        in vec3 shade;
        out vec4 pixel;
        void main() { pixel = vec4(sqrt(shade), 1); }''')
corners = context.buffer(array.array('f', [-0.8, -0.8, 1, 0, 0,
                                           0.8, -0.6, 0, 1, 0,
                                           0.1, 0.8, 0, 0, 1]))
target = context.simple_framebuffer(SIZE)
target.use()
target.clear(0.1, 0.1, 0.2)
context.vertex_array(program, corners, 'position', 'colour').render()

Image.frombytes('RGB', SIZE, target.read(), 'raw', 'RGB', 0, -1).save(
    sys.argv[1])
