/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * The draft's built-in functions, and the GLSL for each.
 */

#include "ast.h"

const struct gl2_built_in gl2_built_ins[] = {
   {" radians ", "g:g", "radians"},
   {" degrees ", "g:g", "degrees"},
   {" sin ", "g:g", "sin"},
   {" cos ", "g:g", "cos"},
   {" tan ", "g:g", "tan"},
   {" asin ", "g:g", "asin"},
   {" acos ", "g:g", "acos"},
   {" atan ", "g:g", "atan"},
   {" atan atan2 ", "g:gg", "atan"},

   {" pow ", "g:gg", "pow"},
   {" pow ", "g:g1", "pow($0, $T($1))"},
   {" exp ", "g:g", "exp"},
   {" exp2 ", "g:g", "exp2"},
   {" log ", "g:g", "log"},
   {" log2 ", "g:g", "log2"},
   {" sqrt ", "g:g", "sqrt"},
   {" inversesqrt inverseSqrt ", "g:g", "inversesqrt"},

   {" abs ", "g:g", "abs"},
   {" sign ", "g:g", "sign"},
   {" floor ", "g:g", "floor"},
   {" ceil ceiling ", "g:g", "ceil"},
   {" fract ", "g:g", "fract"},
   {" mod ", "g:gg", "mod"},
   {" mod ", "g:g1", "mod"},
   {" min ", "g:gg", "min"},
   {" min ", "g:g1", "min"},
   {" max ", "g:gg", "max"},
   {" max ", "g:g1", "max"},
   {" clamp ", "g:ggg", "clamp"},
   {" clamp ", "g:g11", "clamp"},
   {" mix ", "g:ggg", "mix"},
   {" mix ", "g:gg1", "mix"},
   /* The draft gives 0 on the edge itself, where GLSL gives 1. */
   {" step ", "g:gg", "(1.0 - step($1, $0))"},
   {" step ", "g:1g", "(1.0 - step($1, $T($0)))"},
   {" smoothstep smoothStep ", "g:ggg", "smoothstep"},
   {" smoothstep smoothStep ", "g:11g", "smoothstep"},

   {" length ", "1:g", "length"},
   {" distance ", "1:gg", "distance"},
   {" normalize ", "g:g", "normalize"},
   {" faceforward faceForward ", "g:ggg", "faceforward"},
   {" reflect ", "g:gg", "reflect"},
   {" refract ", "g:gg1", "refract"},
   {" dot ", "1:gg", "dot"},
   {" cross ", "3:33", "cross"},
   {" ftransform ", "4:", "ftransform", GL2_BUILT_IN_TRANSFORM},

   {" matrixMultiply ", "m:mm", "($T($0) * $T($1))"},
   {" matrixCompMult ", "m:mm", "matrixCompMult"},

   {" dPdx dFdx ", "g:g", "dFdx", GL2_BUILT_IN_DERIVATIVE},
   {" dPdy dFdy ", "g:g", "dFdy", GL2_BUILT_IN_DERIVATIVE},
   {" fwidth ", "g:g", "fwidth", GL2_BUILT_IN_DERIVATIVE},
   {" noise noise1 ", "1:g", NULL, GL2_BUILT_IN_NOISE},
   {" noise2 ", "2:g", NULL, GL2_BUILT_IN_NOISE},
   {" noise3 ", "3:g", NULL, GL2_BUILT_IN_NOISE},
   {" noise4 ", "4:g", NULL, GL2_BUILT_IN_NOISE},
   {" texture1 ", "1:ig", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture1 ", "1:ig1", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture2 ", "2:ig", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture2 ", "2:ig1", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture3 ", "3:ig", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture3 ", "3:ig1", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture4 ", "4:ig", NULL, GL2_BUILT_IN_TEXTURE},
   {" texture4 ", "4:ig1", NULL, GL2_BUILT_IN_TEXTURE},
   {" lod ", "1:ig", NULL, GL2_BUILT_IN_LOD},
};

const unsigned gl2_built_in_count = GL2_COUNT(gl2_built_ins);
