/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 */

/* The x86 instructions that the JIT emits, as rows for a macro:
 *
 *    X(name, form, prefix, map, opcode, memory operand's size, flags)
 *
 * A vector instruction has the same row for its VEX and its EVEX encoding.
 */

/* clang-format off */
#define X86_OPCODES(X)                                                         \
   X(VMOVAPS,      RM,    NP, 0F,   0x28, FULL, MASKABLE)                      \
   X(VMOVUPS,      RM,    NP, 0F,   0x10, FULL, 0)                             \
   X(VMOVUPS_TO,   STORE, NP, 0F,   0x11, FULL, 0)                             \
   X(VMOVD,        RM,    66, 0F,   0x6e, 4,    0)                             \
   X(VMOVD_TO,     MR,    66, 0F,   0x7e, 4,    0)                             \
   X(VMOVQ,        RM,    F3, 0F,   0x7e, 8,    EVEX_W)                        \
   X(VMOVQ_TO,     MR,    66, 0F,   0x7e, 8,    W)                             \
   X(VPEXTRQ,      MR,    66, 0F3A, 0x16, 8,    W | IMM8)                      \
   X(VMOVLPS_TO,   STORE, NP, 0F,   0x13, 8,    0)                             \
   X(VMOVHPS,      RVM,   NP, 0F,   0x16, 8,    NO_FOLD)                       \
   X(VPINSRD,      RVM,   66, 0F3A, 0x22, 4,    IMM8)                          \
   X(VEXTRACTPS,   MR,    66, 0F3A, 0x17, 4,    IMM8)                          \
   X(VINSERTF128,  RVM,   66, 0F3A, 0x18, 16,   IMM8)                          \
   X(VEXTRACTF128, MR,    66, 0F3A, 0x19, 16,   IMM8)                          \
   X(VINSERTF64X4, RVM,   66, 0F3A, 0x1a, 32,   IMM8 | W | EVEX_ONLY)          \
   X(VBROADCASTSS, RM,    66, 0F38, 0x18, 4,    0)                             \
   X(VBROADCASTSD, RM,    66, 0F38, 0x19, 8,    EVEX_W)                        \
   X(VBROADCASTF128, RM,  66, 0F38, 0x1a, 16,   VEX_ONLY | NO_FOLD)            \
   X(VPBROADCASTW, RM,    66, 0F38, 0x79, 2,    0)                             \
   X(VPBROADCASTD, RM,    66, 0F38, 0x7c, 4,    EVEX_ONLY | NO_FOLD)           \
   X(VMASKMOVPS,   STORE, 66, 0F38, 0x2e, FULL, VEX_ONLY)                      \
   X(VPGATHERDD,   GATHER, 66, 0F38, 0x90, 4,   0)                             \
   X(VPGATHERDQ,   GATHER, 66, 0F38, 0x90, 8,   W)                             \
                                                                               \
   X(VADDPS,       RVM,   NP, 0F,   0x58, FULL, WORDS | SWAPS_NUMBERS)         \
   X(VMULPS,       RVM,   NP, 0F,   0x59, FULL, WORDS | SWAPS_NUMBERS)         \
   X(VSUBPS,       RVM,   NP, 0F,   0x5c, FULL, WORDS)                         \
   X(VMINPS,       RVM,   NP, 0F,   0x5d, FULL, WORDS)                         \
   X(VDIVPS,       RVM,   NP, 0F,   0x5e, FULL, WORDS)                         \
   X(VMAXPS,       RVM,   NP, 0F,   0x5f, FULL, WORDS)                         \
   X(VSQRTPS,      RM,    NP, 0F,   0x51, FULL, WORDS)                         \
   X(VROUNDPS,     RM,    66, 0F3A, 0x08, FULL, WORDS | IMM8)                  \
   X(VCMPPS,       RVM,   NP, 0F,   0xc2, FULL, WORDS | IMM8)                  \
   X(VANDPS,       RVM,   NP, 0F,   0x54, FULL, WORDS | SWAPS)                 \
   X(VXORPS,       RVM,   NP, 0F,   0x57, FULL, WORDS | SWAPS)                 \
   X(VFMADD132PS,  FMA,   66, 0F38, 0x98, FULL, WORDS | SWAPS_NUMBERS)         \
   X(VFMADD213PS,  FMA,   66, 0F38, 0xa8, FULL, WORDS)                         \
   X(VFMADD231PS,  FMA,   66, 0F38, 0xb8, FULL, WORDS)                         \
   X(VFMSUB132PS,  FMA,   66, 0F38, 0x9a, FULL, WORDS | SWAPS_NUMBERS)         \
   X(VFMSUB213PS,  FMA,   66, 0F38, 0xaa, FULL, WORDS)                         \
   X(VFMSUB231PS,  FMA,   66, 0F38, 0xba, FULL, WORDS)                         \
   X(VFNMADD132PS, FMA,   66, 0F38, 0x9c, FULL, WORDS | SWAPS_NUMBERS)         \
   X(VFNMADD213PS, FMA,   66, 0F38, 0xac, FULL, WORDS)                         \
   X(VFNMADD231PS, FMA,   66, 0F38, 0xbc, FULL, WORDS)                         \
   X(VCVTTPS2DQ,   RM,    F3, 0F,   0x5b, FULL, WORDS)                         \
   X(VCVTPS2DQ,    RM,    66, 0F,   0x5b, FULL, WORDS)                         \
   X(VCVTDQ2PS,    RM,    NP, 0F,   0x5b, FULL, WORDS)                         \
   X(VCVTPS2PH,    MR,    66, 0F3A, 0x1d, HALF, IMM8)                          \
   X(VCVTPH2PS,    RM,    66, 0F38, 0x13, HALF, 0)                             \
                                                                               \
   X(VADDPD,       RVM,   66, 0F,   0x58, FULL, EVEX_W)                        \
   X(VMULPD,       RVM,   66, 0F,   0x59, FULL, EVEX_W)                        \
   X(VMINPD,       RVM,   66, 0F,   0x5d, FULL, EVEX_W)                        \
   X(VDIVPD,       RVM,   66, 0F,   0x5e, FULL, EVEX_W)                        \
   X(VMAXPD,       RVM,   66, 0F,   0x5f, FULL, EVEX_W)                        \
   X(VSQRTPD,      RM,    66, 0F,   0x51, FULL, EVEX_W)                        \
   X(VROUNDPD,     RM,    66, 0F3A, 0x09, FULL, EVEX_W | IMM8)                 \
   X(VCMPPD,       RVM,   66, 0F,   0xc2, FULL, EVEX_W | IMM8)                 \
   X(VFMADD132PD,  FMA,   66, 0F38, 0x98, FULL, W)                             \
   X(VFMADD213PD,  FMA,   66, 0F38, 0xa8, FULL, W)                             \
   X(VFMADD231PD,  FMA,   66, 0F38, 0xb8, FULL, W)                             \
   X(VCVTPS2PD,    RM,    NP, 0F,   0x5a, HALF, 0)                             \
   X(VCVTDQ2PD,    RM,    F3, 0F,   0xe6, HALF, 0)                             \
   X(VCVTPD2PS,    RM,    66, 0F,   0x5a, FULL, EVEX_W)                        \
   X(VCVTTPD2DQ,   RM,    66, 0F,   0xe6, FULL, EVEX_W)                        \
                                                                               \
   X(VPADDD,       RVM,   66, 0F,   0xfe, FULL, WORDS | SWAPS)                 \
   X(VPSUBD,       RVM,   66, 0F,   0xfa, FULL, WORDS)                         \
   X(VPMULLD,      RVM,   66, 0F38, 0x40, FULL, WORDS | SWAPS)                 \
   X(VPMULDQ,      RVM,   66, 0F38, 0x28, FULL, EVEX_W | SWAPS)                \
   X(VPMULUDQ,     RVM,   66, 0F,   0xf4, FULL, EVEX_W | SWAPS)                \
   X(VPABSD,       RM,    66, 0F38, 0x1e, FULL, WORDS)                         \
   X(VPMINSD,      RVM,   66, 0F38, 0x39, FULL, WORDS | SWAPS)                 \
   X(VPMINUD,      RVM,   66, 0F38, 0x3b, FULL, WORDS | SWAPS)                 \
   X(VPMAXSD,      RVM,   66, 0F38, 0x3d, FULL, WORDS | SWAPS)                 \
   X(VPMAXUD,      RVM,   66, 0F38, 0x3f, FULL, WORDS | SWAPS)                 \
   X(VPAND,        RVM,   66, 0F,   0xdb, FULL, WORDS | SWAPS)                 \
   X(VPANDN,       RVM,   66, 0F,   0xdf, FULL, WORDS)                         \
   X(VPOR,         RVM,   66, 0F,   0xeb, FULL, WORDS | SWAPS)                 \
   X(VPXOR,        RVM,   66, 0F,   0xef, FULL, WORDS | SWAPS)                 \
   X(VPTERNLOGD,   TERNARY, 66, 0F3A, 0x25, FULL, SPLAT | IMM8 | EVEX_ONLY)    \
   X(VPSLLVD,      RVM,   66, 0F38, 0x47, FULL, WORDS)                         \
   X(VPSRAVD,      RVM,   66, 0F38, 0x46, FULL, WORDS)                         \
   X(VPSRLVD,      RVM,   66, 0F38, 0x45, FULL, WORDS)                         \
   X(VPSLLD,       SHIFT, 66, 0F,   0x72, FULL, WORDS | IMM8 | DIGIT(6))       \
   X(VPSRAD,       SHIFT, 66, 0F,   0x72, FULL, WORDS | IMM8 | DIGIT(4))       \
   X(VPSRLD,       SHIFT, 66, 0F,   0x72, FULL, WORDS | IMM8 | DIGIT(2))       \
   X(VPCMPEQD,     RVM,   66, 0F,   0x76, FULL, WORDS | SWAPS)                 \
   X(VPCMPGTD,     RVM,   66, 0F,   0x66, FULL, WORDS)                         \
   X(VPCMPD,       RVM,   66, 0F3A, 0x1f, FULL, WORDS | IMM8 | EVEX_ONLY)      \
   X(VPCMPUD,      RVM,   66, 0F3A, 0x1e, FULL, WORDS | IMM8 | EVEX_ONLY)      \
                                                                               \
   X(VPADDW,       RVM,   66, 0F,   0xfd, FULL, SWAPS)                         \
   X(VPSUBW,       RVM,   66, 0F,   0xf9, FULL, 0)                             \
   X(VPADDUSW,     RVM,   66, 0F,   0xdd, FULL, SWAPS)                         \
   X(VPSUBUSW,     RVM,   66, 0F,   0xd9, FULL, 0)                             \
   X(VPMULLW,      RVM,   66, 0F,   0xd5, FULL, SWAPS)                         \
   X(VPMULHUW,     RVM,   66, 0F,   0xe4, FULL, SWAPS)                         \
   X(VPMULHRSW,    RVM,   66, 0F38, 0x0b, FULL, SWAPS)                         \
   X(VPMINUW,      RVM,   66, 0F38, 0x3a, FULL, SWAPS)                         \
   X(VPMINSW,      RVM,   66, 0F,   0xea, FULL, SWAPS)                         \
   X(VPMAXSW,      RVM,   66, 0F,   0xee, FULL, SWAPS)                         \
   X(VPSLLW,       SHIFT, 66, 0F,   0x71, FULL, IMM8 | DIGIT(6))               \
   X(VPSRAW,       SHIFT, 66, 0F,   0x71, FULL, IMM8 | DIGIT(4))               \
   X(VPSRLW,       SHIFT, 66, 0F,   0x71, FULL, IMM8 | DIGIT(2))               \
   X(VPMADDWD,     RVM,   66, 0F,   0xf5, FULL, MASKABLE | SWAPS)              \
   X(VPADDB,       RVM,   66, 0F,   0xfc, FULL, SWAPS)                         \
   X(VPADDUSB,     RVM,   66, 0F,   0xdc, FULL, SWAPS)                         \
   X(VPSUBUSB,     RVM,   66, 0F,   0xd8, FULL, 0)                             \
   X(VPMINUB,      RVM,   66, 0F,   0xda, FULL, SWAPS)                         \
   X(VPMAXUB,      RVM,   66, 0F,   0xde, FULL, SWAPS)                         \
   X(VPAVGB,       RVM,   66, 0F,   0xe0, FULL, SWAPS)                         \
   X(VPMADDUBSW,   RVM,   66, 0F38, 0x04, FULL, 0)                             \
                                                                               \
   X(VPSHUFB,      RVM,   66, 0F38, 0x00, FULL, 0)                             \
   X(VPSHUFD,      RM,    66, 0F,   0x70, FULL, WORDS | IMM8)                  \
   X(VSHUFPS,      RVM,   NP, 0F,   0xc6, FULL, WORDS | IMM8)                  \
   X(VSHUFPD,      RVM,   66, 0F,   0xc6, FULL, EVEX_W | IMM8)                 \
   X(VUNPCKLPS,    RVM,   NP, 0F,   0x14, FULL, WORDS)                         \
   X(VUNPCKHPS,    RVM,   NP, 0F,   0x15, FULL, WORDS)                         \
   X(VPERMD,       RVM,   66, 0F38, 0x36, FULL, WORDS)                         \
   X(VPERMQ,       RM,    66, 0F3A, 0x00, FULL, W | IMM8)                      \
   X(VPACKSSDW,    RVM,   66, 0F,   0x6b, FULL, 0)                             \
   X(VPACKUSWB,    RVM,   66, 0F,   0x67, FULL, 0)                             \
   X(VPMOVZXWD,    RM,    66, 0F38, 0x33, HALF, 0)                             \
   X(VPMOVDW,      MR,    F3, 0F38, 0x33, HALF, EVEX_ONLY)                     \
   X(VPBLENDD,     RVM,   66, 0F3A, 0x02, FULL, IMM8 | VEX_ONLY)               \
   X(VPBLENDW,     RVM,   66, 0F3A, 0x0e, FULL, IMM8 | VEX_ONLY)               \
   X(VBLENDVPS,    RVMR,  66, 0F3A, 0x4a, FULL, IMM8 | VEX_ONLY)               \
   X(VPBLENDVB,    RVMR,  66, 0F3A, 0x4c, FULL, IMM8 | VEX_ONLY)               \
   X(VBLENDMPS,    RVM,   66, 0F38, 0x65, FULL, SPLAT | EVEX_ONLY)             \
   X(VMOVMSKPS,    RM,    NP, 0F,   0x50, FULL, VEX_ONLY | NO_FOLD)            \
   X(VTESTPS,      TEST,  66, 0F38, 0x0e, FULL, VEX_ONLY)                      \
                                                                               \
   X(VPMOVM2D,     RM,    F3, 0F38, 0x38, FULL, EVEX_ONLY | NO_FOLD)           \
   X(VPMOVM2Q,     RM,    F3, 0F38, 0x38, FULL, EVEX_ONLY | NO_FOLD | W)       \
   X(VPMOVD2M,     RM,    F3, 0F38, 0x39, FULL, EVEX_ONLY | NO_FOLD)           \
   X(KMOVW,        RM,    NP, 0F,   0x90, 2,    VEX_ONLY)                      \
   X(KMOVW_TO,     STORE, NP, 0F,   0x91, 2,    VEX_ONLY)                      \
   X(KMOVW_SCALAR, RM,    NP, 0F,   0x92, 2,    VEX_ONLY | NO_FOLD)            \
   X(KMOVW_BITS,   RM,    NP, 0F,   0x93, 2,    VEX_ONLY | NO_FOLD)            \
   X(KNOTW,        RM,    NP, 0F,   0x44, 2,    VEX_ONLY | NO_FOLD)            \
   X(KANDW,        RVM,   NP, 0F,   0x41, 2,    VEX_ONLY | NO_FOLD)            \
   X(KANDNW,       RVM,   NP, 0F,   0x42, 2,    VEX_ONLY | NO_FOLD)            \
   X(KORW,         RVM,   NP, 0F,   0x45, 2,    VEX_ONLY | NO_FOLD)            \
   X(KXNORW,       RVM,   NP, 0F,   0x46, 2,    VEX_ONLY | NO_FOLD)            \
   X(KXORW,        RVM,   NP, 0F,   0x47, 2,    VEX_ONLY | NO_FOLD)            \
   X(KORTESTW,     TEST,  NP, 0F,   0x98, 2,    VEX_ONLY | NO_FOLD)            \
                                                                               \
   X(SHLX,         RMV,   66, 0F38, 0xf7, 4,    VEX_ONLY | NO_FOLD)            \
   X(SARX,         RMV,   F3, 0F38, 0xf7, 4,    VEX_ONLY | NO_FOLD)            \
   X(SHRX,         RMV,   F2, 0F38, 0xf7, 4,    VEX_ONLY | NO_FOLD)            \
   X(MOV,          RM,    NP, NONE, 0x8b, 4,    LEGACY)                        \
   X(MOV_TO,       STORE, NP, NONE, 0x89, 4,    LEGACY)                        \
   X(MOV_TO8,      STORE, NP, NONE, 0x88, 1,    LEGACY | BYTE_REG)             \
   X(MOV_TO16,     STORE, 66, NONE, 0x89, 2,    LEGACY)                        \
   X(MOV_IMM,      SHIFT, NP, NONE, 0xc7, 4,    LEGACY | IMM32 | DIGIT(0))     \
   X(MOVZX_8,      RM,    NP, 0F,   0xb6, 1,    LEGACY | BYTE_REG | NO_FOLD)   \
   X(MOVZX_16,     RM,    NP, 0F,   0xb7, 2,    LEGACY | NO_FOLD)              \
   X(LEA,          RM,    NP, NONE, 0x8d, 4,    LEGACY)                        \
   X(POPCNT,       RM,    F3, 0F,   0xb8, 4,    LEGACY | NO_FOLD)              \
   X(TZCNT,        RM,    F3, 0F,   0xbc, 4,    LEGACY | NO_FOLD)              \
   X(ADD,          ALU,   NP, NONE, 0x03, 4,    LEGACY | SWAPS)                \
   X(OR,           ALU,   NP, NONE, 0x0b, 4,    LEGACY | SWAPS)                \
   X(AND,          ALU,   NP, NONE, 0x23, 4,    LEGACY | SWAPS)                \
   X(SUB,          ALU,   NP, NONE, 0x2b, 4,    LEGACY)                        \
   X(XOR,          ALU,   NP, NONE, 0x33, 4,    LEGACY | SWAPS)                \
   X(CMP,          TEST,  NP, NONE, 0x3b, 4,    LEGACY)                        \
   X(ADD_TO,       STORE, NP, NONE, 0x01, 4,    LEGACY)                        \
   X(ADD_IMM8,     RM,    NP, NONE, 0x83, 4,    LEGACY | IMM8)                 \
   X(ADD_IMM32,    RM,    NP, NONE, 0x81, 4,    LEGACY | IMM32)                \
   X(IMUL,         ALU,   NP, 0F,   0xaf, 4,    LEGACY | SWAPS)                \
   X(IMUL_IMM,     RM,    NP, NONE, 0x69, 4,    LEGACY | IMM32)                \
   X(SHL,          SHIFT, NP, NONE, 0xc1, 4,    LEGACY | IMM8 | DIGIT(4))      \
   X(SHR,          SHIFT, NP, NONE, 0xc1, 4,    LEGACY | IMM8 | DIGIT(5))      \
   X(SAR,          SHIFT, NP, NONE, 0xc1, 4,    LEGACY | IMM8 | DIGIT(7))      \
   X(CMOVO,        RM,    NP, 0F,   0x40, 4,    LEGACY)                        \
   X(CALL,         SHIFT, NP, NONE, 0xff, 8,    LEGACY | DIGIT(2))
/* clang-format on */
