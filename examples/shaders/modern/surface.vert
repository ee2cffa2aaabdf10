// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's surface.vert.

#version 330 compatibility

out vec3 object_position, eye_position, eye_normal;
out vec2 uv;

void main()
{
    object_position = gl_Vertex.xyz;
    eye_position = (gl_ModelViewMatrix * gl_Vertex).xyz;
    eye_normal = mat3(gl_ModelViewMatrix) * gl_Normal;
    uv = gl_MultiTexCoord0.st;
    gl_Position = ftransform();
}
