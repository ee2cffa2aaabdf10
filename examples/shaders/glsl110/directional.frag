// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// A light at infinity.

#version 110

float arriving(vec3 point, out vec3 direction)
{
    direction = normalize(gl_LightSource[0].position.xyz);
    return 1.0;
}
