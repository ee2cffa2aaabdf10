# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT

# A static player for the emulator, linked as the JIT's static fuzzer is.

libvp870_digest = static_library(
  'vp870_digest',
  files('digest.c', '../replay/player.c', '../replay/reader.c'),
  dependencies : idep_vp870_isa,
)

vp870_digest_archives = vp870_jit_archives + [
  libvp870_digest, libvp870_tool, libvp870_vpu, libvp870_hw, libgallium,
]
vp870_digest_link_args = ['-static', '-no-pie', '-Wl,--wrap=fopen64']
foreach archive : vp870_digest_archives
  vp870_digest_link_args += archive.full_path()
endforeach

dep_vp870_codec = cc.find_library(
  dep_zstd.found() ? 'zstd' : 'z',
  static : true,
  required : false,
)
dep_vp870_crc = cc.find_library('z', static : true, required : false)

if dep_vp870_codec.found() and dep_vp870_crc.found()
  executable(
    'vp870_digest',
    link_args : vp870_digest_link_args,
    link_depends : vp870_digest_archives,
    link_language : 'cpp',
    dependencies : [dep_vp870_codec, dep_vp870_crc, dep_m],
  )
endif
