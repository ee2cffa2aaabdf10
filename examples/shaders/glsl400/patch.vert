// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Passes a coarse sphere's corners on.

#version 400

in vec3 position;

void main()
{
    gl_Position = vec4(position, 1);
}
