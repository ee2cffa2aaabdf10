// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's lattice.frag.

#version 330

in vec3 outside, inside;
in vec2 uv;
out vec4 colour;

void main()
{
    if (min(fract(uv.x + uv.y), fract(uv.x - uv.y)) > 0.3)
        discard;
    colour = vec4(gl_FrontFacing ? outside : inside, 1);
}
