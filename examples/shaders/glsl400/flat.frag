// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Writes the provoking vertex's colour.

#version 400

flat in vec3 colour;
out vec4 result;

void main()
{
    result = vec4(colour, 1);
}
