// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's paint.frag.

#version 330

uniform sampler2D square_terms, linear_terms;
uniform sampler1D ramp;
in vec3 light;
in vec2 half_angle;
out vec4 colour;

void main()
{
    vec3 abc = texture(square_terms, half_angle).rgb * 2.0 - 1.0;
    vec3 def = texture(linear_terms, half_angle).rgb * 2.0 - 1.0;
    float u = light.x, v = light.y;
    float value = u * (abc.x * u + abc.z * v + def.x) + v * (abc.y * v + def.y) + def.z;

    colour = vec4(texture(ramp, 0.5 * light.z + 0.5).rgb * value * 1.4, 1);
}
