// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Hands the fragment shader a surface in eye space.

#version 110

varying vec3 eye, facing;

void main()
{
    eye = vec3(gl_ModelViewMatrix * gl_Vertex);
    facing = gl_NormalMatrix * gl_Normal;
    gl_TexCoord[0] = gl_MultiTexCoord0;
    gl_Position = ftransform();
}
