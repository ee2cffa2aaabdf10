// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Ambient, diffuse and specular light, as functions for other vertex shaders.

#version 400

uniform mat4 model_view, projection;
in vec3 position, normal;

void to_eye_space(out vec3 point, out vec3 n)
{
    point = vec3(model_view * vec4(position, 1));
    n = normalize(mat3(model_view) * normal);
    gl_Position = projection * vec4(point, 1);
}

vec3 lit(vec3 point, vec3 n, vec3 albedo)
{
    vec3 light = normalize(vec3(-3, 4, 2) - point);
    float diffuse = max(dot(n, light), 0);
    float specular = pow(max(dot(reflect(light, n), normalize(point)), 0), 24);

    return albedo * (0.2 + 0.85 * diffuse) + 0.7 * sign(diffuse) * specular;
}
