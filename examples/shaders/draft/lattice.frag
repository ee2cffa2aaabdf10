// Copyright 2026 The vp870 authors
// SPDX-License-Identifier: MIT
//
// Cuts a diagonal grid of holes.

void main(void)
{
    if (fract(mat2(24, 9, 24, -9) * vec2(gl_TexCoord0)) > 0.3)
        kill;
}
