// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Divides each edge by its height, so that neighbours agree.

#version 400

layout(vertices = 3) out;

float level(int a, int b)
{
    return 7 + 2.2 * (gl_in[a].gl_Position.y + gl_in[b].gl_Position.y);
}

void main()
{
    gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
    if (gl_InvocationID == 0) {
        gl_TessLevelOuter[0] = level(1, 2);
        gl_TessLevelOuter[1] = level(2, 0);
        gl_TessLevelOuter[2] = level(0, 1);
        gl_TessLevelInner[0] = (level(0, 1) + level(1, 2) + level(2, 0)) / 3;
    }
}
