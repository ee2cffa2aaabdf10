// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Bends a flat grid into ripples, and lights it. Fixed function shades it.

#version 110

uniform float time;

void main()
{
    float r = max(length(gl_Vertex.xz), 0.001);
    float size = 0.3 * exp(-1.3 * r), phase = 13.0 * r - 4.0 * time;
    float height = size * cos(phase);
    float slope = -1.3 * height - 13.0 * size * sin(phase);
    vec3 n = vec3(-slope * gl_Vertex.x / r, 1.0, -slope * gl_Vertex.z / r);
    float diffuse = dot(normalize(gl_NormalMatrix * n), vec3(-0.48, 0.6, 0.64));

    vec3 albedo = mix(vec3(0.2, 0.45, 0.95), vec3(0.9, 0.95, 1.0), 2.0 * height + 0.2);
    gl_FrontColor = vec4(albedo * (0.25 + 0.85 * max(diffuse, 0.0)), 1.0);
    gl_Position = gl_ModelViewProjectionMatrix * (gl_Vertex + vec4(0.0, height, 0.0, 0.0));
}
