// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// A light that fades with distance.

#version 110

float arriving(vec3 point, out vec3 direction)
{
    float d = distance(gl_LightSource[0].position.xyz, point);

    direction = (gl_LightSource[0].position.xyz - point) / d;
    return 1.0 / (gl_LightSource[0].constantAttenuation +
                  gl_LightSource[0].linearAttenuation * d +
                  gl_LightSource[0].quadraticAttenuation * d * d);
}
