// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Shows a texture.

#version 400

uniform sampler2D picture;
in vec2 uv;
out vec4 result;

void main()
{
    result = texture(picture, uv);
}
