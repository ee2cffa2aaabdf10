// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// The GLSL 3.30 counterpart of the draft's water.frag. It reads copies of the
// frame buffer.

#version 330 compatibility

uniform sampler2D colours, depths;
uniform float time;
in vec3 object_position, eye_position;
out vec4 colour;

void main()
{
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec4 bed = gl_ProjectionMatrixInverse *
               vec4(0, 0, 2.0 * texelFetch(depths, pixel, 0).r - 1.0, 1);
    float depth = eye_position.z - bed.z / bed.w;
    vec3 sea = vec3(0.02, 0.2, 0.38);
    vec3 seen = sea + (texelFetch(colours, pixel, 0).rgb - sea) /
                          exp(vec3(5.0, 1.5, 1.1) * depth);

    float swirl = sin(9.0 * object_position.x) * cos(7.0 * object_position.z);
    float foam = 0.55 + 0.45 * sin(90.0 * depth + 3.0 * time + 2.0 * swirl);
    colour = vec4(seen + (1.0 - seen) * foam * smoothstep(-0.12, 0.0, -depth), 1);
}
