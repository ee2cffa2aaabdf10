// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Lambert's law at each vertex.

#version 400

uniform mat4 model_view, projection;
in vec3 position, normal;
out vec3 colour;

void main()
{
    vec4 eye = model_view * vec4(position, 1);
    vec3 light = normalize(vec3(-3, 4, 2) - eye.xyz);

    colour = vec3(0.95, 0.55, 0.3) * max(dot(mat3(model_view) * normal, light), 0);
    gl_Position = projection * eye;
}
