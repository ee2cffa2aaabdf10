// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Picks the side that faces the eye.

#version 400

in vec3 front, back;
out vec4 result;

void main()
{
    result = vec4(gl_FrontFacing ? front : back, 1);
}
