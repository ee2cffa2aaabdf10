// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Hands the fragment shader a surface, in object space and in eye space.

varying vec3 place;
varying vec3 eye;
varying vec3 facing;

void main(void)
{
    place = vec3(gl_Vertex);
    eye = vec3(gl_ModelViewMatrix * gl_Vertex);
    facing = gl_NormalMatrix * gl_Normal;
    gl_TexCoord0 = gl_MultiTexCoord0;
    gl_Position = gl_ModelViewProjectionMatrix * gl_Vertex;
}
