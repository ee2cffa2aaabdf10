// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// A light that shines in a cone.

#version 110

float arriving(vec3 point, out vec3 direction)
{
    direction = normalize(gl_LightSource[0].position.xyz - point);
    float aim = dot(-direction, normalize(gl_LightSource[0].spotDirection));

    return aim < gl_LightSource[0].spotCosCutoff
               ? 0.0
               : pow(aim, gl_LightSource[0].spotExponent);
}
