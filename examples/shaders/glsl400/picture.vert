// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Covers the target with a square.

#version 400

in vec3 position;
in vec2 texcoord;
out vec2 uv;

void main()
{
    uv = texcoord;
    gl_Position = vec4(position, 1);
}
