// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Water that reads the frame buffer: the farther the bed behind it, the more of
// the bed's colour is absorbed. Foam marks the shallows.

uniform float time;
varying vec3 place;

// From a window depth, for near and far planes at 1 and 12.
float distanceOf(float depth)
{
    return 12 / (12 - 11 * depth);
}

void main(void)
{
    float deep = distanceOf(gl_FBDepth) - distanceOf(gl_FragCoord.z);
    vec3 through = exp(-deep * vec3(5, 1.5, 1.1));
    vec3 colour = mix(vec3(0.02, 0.2, 0.38), vec3(gl_FBColor), through);

    float wave = sin(90 * deep + 3 * time + 2 * sin(9 * place.x) * cos(7 * place.z));
    float foam = (1 - smoothstep(0, 0.12, deep)) * (0.55 + 0.45 * wave);
    gl_FragColor = vec4(mix(colour, vec3(1), foam), 1);
}
