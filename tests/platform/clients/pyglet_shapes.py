# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Draws pyglet's shapes and a sprite in a window, and saves them."""

import sys

import pyglet

window = pyglet.window.Window(320, 240)
print('renderer:', pyglet.gl.gl_info.get_renderer())

board = pyglet.image.CheckerImagePattern().create_image(64, 64)
sprite = pyglet.sprite.Sprite(board, 150, 130)
sprite.update(rotation=25, scale=1.7)
disc = pyglet.shapes.Circle(130, 120, 80, color=(240, 120, 30))
disc.opacity = 160

window.on_resize(*window.get_size())
pyglet.gl.glClearColor(0.1, 0.2, 0.3, 1)
window.clear()
sprite.draw()
disc.draw()
pyglet.shapes.Rectangle(20, 20, 90, 60, color=(40, 200, 90)).draw()
pyglet.image.get_buffer_manager().get_color_buffer().save(sys.argv[1])
