/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * Rotated, blended sprites through SDL2's renderer. It saves a PNG file.
 */

#include <stdio.h>

#include <SDL.h>
#include <SDL_opengl.h>
#include <png.h>

#define WIDTH  320
#define HEIGHT 240

static void
draw(SDL_Renderer *renderer)
{
   static const Uint32 texels[] = {0xffff4020, 0x8020ff40, 0xc02040ff,
                                   0xffffffff};
   SDL_Texture *texture = SDL_CreateTexture(renderer, SDL_PIXELFORMAT_ARGB8888,
                                            SDL_TEXTUREACCESS_STATIC, 2, 2);

   SDL_UpdateTexture(texture, NULL, texels, 2 * sizeof(texels[0]));
   SDL_SetTextureBlendMode(texture, SDL_BLENDMODE_BLEND);
   SDL_SetTextureScaleMode(texture, SDL_ScaleModeLinear);
   SDL_RenderClear(renderer);
   for (int i = 0; i < 6; i++) {
      const SDL_Rect place = {20 + 35 * i, 20 + 20 * i, 100, 80};

      SDL_RenderCopyEx(renderer, texture, NULL, &place, 17 * i, NULL, 0);
   }
}

int
main(int argc, char **argv)
{
   static unsigned char pixels[HEIGHT][WIDTH][3];
   png_image image = {.version = PNG_IMAGE_VERSION,
                      .width = WIDTH,
                      .height = HEIGHT,
                      .format = PNG_FORMAT_RGB};
   SDL_Window *window;
   SDL_Renderer *renderer;

   if (argc != 2 || SDL_Init(SDL_INIT_VIDEO) ||
       SDL_CreateWindowAndRenderer(WIDTH, HEIGHT, 0, &window, &renderer)) {
      fprintf(stderr, "%s\n", SDL_GetError());
      return 1;
   }

   printf("renderer: %s\n", (const char *)glGetString(GL_RENDERER));
   draw(renderer);
   if (SDL_RenderReadPixels(renderer, NULL, SDL_PIXELFORMAT_RGB24, pixels,
                            3 * WIDTH))
      return 1;
   SDL_RenderPresent(renderer);
   SDL_Quit();
   return !png_image_write_to_file(&image, argv[1], 0, pixels, 0, NULL);
}
