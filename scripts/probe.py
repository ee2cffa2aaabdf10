#!/usr/bin/python3
# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Prints, as JSON, which driver answers EGL in this environment, what it
offers, and which libraries that brought into the process."""

import argparse
import ctypes
import json
from ctypes import byref, c_char_p, c_int, c_uint, c_void_p
from pathlib import Path
from typing import Any

from project import Failure, run_main

PLATFORMS = {'device': 0x313F, 'surfaceless': 0x31DD, 'wayland': 0x31D8,
             'x11': 0x31D5}
EGL_NONE = 0x3038
EGL_OPENGL_ES_API = 0x30A0
EGL_OPENGL_API = 0x30A2
EGL_CONTEXT_MAJOR_VERSION = 0x3098
GL_RENDERER = 0x1F01
GL_VERSION = 0x1F02
GL_EXTENSIONS = 0x1F03

egl = ctypes.CDLL('libEGL.so.1')
egl.eglGetProcAddress.restype = c_void_p


def call(name: str, result: Any, *arguments: Any) -> Any:
    """Calls an EGL or GL function that returns zero only on failure."""
    function = ctypes.CFUNCTYPE(result)(egl.eglGetProcAddress(name.encode()))
    if not (value := function(*arguments)):
        raise Failure(f'{name} failed')
    return value


def open_display(platform: str) -> c_void_p:
    native = c_void_p()
    if platform == 'device':
        call('eglQueryDevicesEXT', c_uint, 1, byref(native), byref(c_int()))
    display = c_void_p(call('eglGetPlatformDisplay', c_void_p,
                            PLATFORMS[platform], native, None))
    call('eglInitialize', c_uint, display, None, None)
    return display


def describe_api(display: c_void_p, api: int, major: int) -> dict[str, str]:
    call('eglBindAPI', c_uint, api)
    attributes = (c_int * 3)(EGL_CONTEXT_MAJOR_VERSION, major, EGL_NONE)
    context = c_void_p(call('eglCreateContext', c_void_p, display, None, None,
                            attributes))
    call('eglMakeCurrent', c_uint, display, None, None, context)
    strings = {key: call('glGetString', c_char_p, name).decode()
               for key, name in (('renderer', GL_RENDERER),
                                 ('version', GL_VERSION),
                                 ('extensions', GL_EXTENSIONS))}
    call('eglMakeCurrent', c_uint, display, None, None, None)
    return strings


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('platform', choices=list(PLATFORMS))
    display = open_display(parser.parse_args().platform)
    gl = describe_api(display, EGL_OPENGL_API, 1)
    gles = describe_api(display, EGL_OPENGL_ES_API, 2)
    mapped = {line.split(maxsplit=5)[-1]
              for line in Path('/proc/self/maps').read_text().splitlines()}
    call('eglTerminate', c_uint, display)
    print(json.dumps({
        'gl': gl, 'gles': gles,
        'libraries': sorted(path for path in mapped if '.so' in path)}))


if __name__ == '__main__':
    run_main(main)
