// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's wood.frag.

#version 330

uniform sampler3D octaves;
uniform vec3 early, late;
in vec3 object_position, eye_position, eye_normal;
out vec4 colour;

void main()
{
    vec3 o = object_position;
    vec3 p = vec3(0.8 * o.x + 0.6 * o.y, 0.8 * o.y - 0.6 * o.x, o.z);
    vec4 n = texture(octaves, vec3(0.1 * p.x, 0.3 * p.yz));
    float ring = fract(9.0 * length(p.yz) + 2.0 * n.r + 0.8 * n.g + 0.4 * n.b);
    float dark = smoothstep(0.3, 0.85, ring) * (1.0 - smoothstep(0.85, 1.0, ring));
    float grain = 0.8 + texture(octaves, vec3(0.3 * p.x, 6.0 * p.yz)).r / 3.0;

    vec3 normal = normalize(eye_normal), l = vec3(-1, 2, 2) / 3.0;
    float diffuse = 0.3 + 0.8 * max(0.0, dot(normal, l));
    float specular = max(0.0, dot(reflect(l, normal), normalize(eye_position)));
    colour = vec4(mix(early, late, dark) * grain * diffuse + 0.25 * pow(specular, 30.0), 1);
}
