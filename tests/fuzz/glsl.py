# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Writes a seed's GLSL program, for the resources that programs.c binds.

Each stage takes a vector `x` and the words `hash` from the one before, runs
random code, and hands both on. So all stages show in the picture.
"""

import random
from pathlib import Path
from typing import NamedTuple

from tests.fuzz.expressions import Type, Variable
from tests.fuzz.statements import Statements

VEC4 = Type('f', 4)

# The sign and payload of a NaN are open, so bits() and tame() hide them. A
# cube map has no face for the zero vector, so coordinate() avoids it.
PRELUDE = '''#version 450
#extension GL_ARB_gpu_shader_int64 : require
#extension GL_ARB_shader_ballot : require
#extension GL_ARB_shader_group_vote : require
uniform vec4 uf[8];
uniform ivec4 ui[8];
layout(std140, binding = 0) uniform Table { ivec4 table[64]; };
layout(std430, binding = 0) readonly buffer Source { int source[]; };
layout(std430, binding = 1) buffer Results {
   uint sums[16], peaks[16], results[];
};
layout(binding = 0) uniform sampler2D plane;
layout(binding = 1) uniform sampler2DArray layers;
layout(binding = 2) uniform sampler3D volume;
layout(binding = 3) uniform samplerCube cube;
layout(binding = 4) uniform sampler2DShadow shadow;
layout(binding = 5) uniform usampler2D integers;
layout(binding = 0, rgba8ui) readonly uniform uimage2D picture;
layout(binding = 1, r32ui) uniform uimage2D tally;
#define HELPERS(F, U) \\
   F number(F x) { return mix(x, F(0.25), isnan(x)); } \\
   F tame(F x) { return clamp(number(x), -1e6, 1e6); } \\
   F coordinate(F x) { return tame(x) + 0.001; } \\
   U bits(F x) { return floatBitsToUint(number(x)); }
HELPERS(float, uint) HELPERS(vec2, uvec2) HELPERS(vec3, uvec3)
HELPERS(vec4, uvec4)
uint high(uint a, uint b) { uint h, l; umulExtended(a, b, h, l); return h; }
#define LINK Link { vec4 x; flat uvec4 hash; }
'''


class Stage(NamedTuple):
    """In the declarations, {name} is one of the choices below."""
    declarations: str
    start: str
    end: str


STAGES = {
    'vert': Stage(
        'in vec4 position; out LINK next;',
        'x = position; hash = uvec4(id = gl_VertexID);',
        'gl_Position = vec4(position.xyz, 1.0 + 0.25 * position.w);'
        ' next.x = tame(x); next.hash = hash;'),
    'tesc': Stage(
        'layout(vertices = 3) out; in LINK last[]; out LINK next[];'
        ' patch out uint shared_word;',
        'id = gl_InvocationID; x = last[id].x;'
        ' hash = last[(id + 1u) % 3u].hash;',
        'gl_out[gl_InvocationID].gl_Position = gl_in[id].gl_Position;'
        ' next[gl_InvocationID].x = tame(x);'
        ' next[gl_InvocationID].hash = hash; barrier();'
        ' gl_TessLevelOuter[id] = 1u + next[2u - id].hash.x % 3u;'
        ' if (id == 0u) { shared_word = next[1].hash.y;'
        ' gl_TessLevelInner[0] = 1u + hash.z % 4u; }'),
    'tese': Stage(
        'layout(triangles, {spacing}) in; in LINK last[]; out LINK next;'
        ' patch in uint shared_word;',
        'id = gl_PrimitiveID; x = last[id % 3u].x + gl_TessCoord.xyzx;'
        ' hash = last[0].hash + last[1].hash + last[2].hash + shared_word;',
        'precise vec4 p = mat3x4(gl_in[0].gl_Position, gl_in[1].gl_Position,'
        ' gl_in[2].gl_Position) * gl_TessCoord; gl_Position = p;'
        ' next.x = tame(x); next.hash = hash;'),
    'geom': Stage(
        'layout(triangles, invocations = {invocations}) in;'
        ' layout({primitive}, max_vertices = 4) out;'
        ' in LINK last[]; out LINK next;',
        'id = gl_PrimitiveIDIn + gl_InvocationID; x = last[id % 3u].x;'
        ' hash = last[0].hash + last[1].hash + last[2].hash;',
        'for (uint i = 0u; i < 3u + (hash.x & 1u); i++) {'
        ' gl_Position = gl_in[i % 3u].gl_Position;'
        ' gl_Position.x += 0.25 * (i / 3u + gl_InvocationID);'
        ' next.x = tame(x); next.hash = hash + i; EmitVertex(); }'),
    'frag': Stage(
        'in LINK last; layout(location = 0) out uvec4 words;'
        ' layout(location = 1) out vec4 colour;',
        'x = last.x; hash = last.hash;'
        ' id = uint(gl_FragCoord.x) + 40u * uint(gl_FragCoord.y);',
        'words = hash + bits(x); colour = tame(x);'),
    'comp': Stage(
        'layout(local_size_x = {width}, local_size_y = {height}) in;\n'
        'const uint size = {width} * {height}; shared uvec4 board[size];',
        'id = gl_WorkGroupID.x * size + gl_LocalInvocationIndex;'
        ' x = vec4(source[id & 255u] & 63, gl_GlobalInvocationID) / 16.0;'
        ' hash = uvec4(id);',
        'board[gl_LocalInvocationIndex] = hash + bits(x); barrier();'
        ' hash += board[hash.x % size];'
        ' for (uint i = 0u; i < 4u; i++) results[4u * id + i] += hash[i];'),
}

CHOICES = {
    'spacing': ['equal_spacing', 'fractional_odd_spacing'],
    'invocations': ['1', '2'],
    'primitive': ['triangle_strip', 'triangle_strip', 'line_strip', 'points'],
    'width': ['1', '7', '16', '32'],
    'height': ['1', '3'],
}

PIPELINES = [['comp'], ['comp'], ['vert', 'frag'], ['vert', 'frag'],
             ['vert', 'frag'], ['vert', 'geom', 'frag'],
             ['vert', 'tesc', 'tese', 'frag'],
             ['vert', 'tesc', 'tese', 'geom', 'frag']]


def shader(chance: random.Random, name: str, length: int) -> str:
    stage, code = STAGES[name], Statements(chance, name)
    choices = {key: chance.choice(each) for key, each in CHOICES.items()}
    code.lines += [stage.declarations.format(**choices), 'uint id;']
    code.values.crosses_lanes = name == 'comp' and chance.random() < 0.4
    for _ in range(chance.randrange(1 + length // 6)):
        code.function()

    code.lines.append('void main() {')
    code.line(f'precise vec4 x; precise uvec4 hash; {stage.start}')
    code.line('int index = int(id);')
    code.values.scope = [Variable('x', VEC4, 0, True),
                         Variable('id', Type('u')),
                         Variable('hash', Type('u', 4)),
                         Variable('index', Type('i'))]
    code.values.has_neighbours = name == 'frag'
    code.block(length)
    code.line(f'x += {code.value(VEC4)};')
    code.line(stage.end)
    return PRELUDE + '\n'.join(code.lines) + '\n}\n'


def write(seed: int, directory: Path) -> None:
    chance = random.Random(seed)
    pipeline = chance.choice(PIPELINES)
    longest = chance.choice(pipeline)
    for name in pipeline:
        length = chance.randint(4, 16) if name == longest else 2
        (directory / f'{seed}.{name}').write_text(shader(chance, name, length))
