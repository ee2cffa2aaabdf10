// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Pushes each new vertex out to a lumpy sphere.

#version 400

layout(triangles, equal_spacing, ccw) in;
uniform mat4 model_view, projection;
out vec3 eye, in_patch;

void main()
{
    vec3 p = normalize(mat3(gl_in[0].gl_Position.xyz, gl_in[1].gl_Position.xyz,
                            gl_in[2].gl_Position.xyz) * gl_TessCoord);
    vec3 waves = sin(6 * p);

    in_patch = gl_TessCoord;
    eye = vec3(model_view * vec4(p * (1.12 + 0.14 * waves.x * waves.y * waves.z), 1));
    gl_Position = projection * vec4(eye, 1);
}
