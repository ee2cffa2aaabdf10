/*
 * Copyright 2026 The vp870 authors
 * SPDX-License-Identifier: MIT
 *
 * GLUT's teapot, lit by a shader that GLEW loads. It saves a PNG file.
 */

#include <stdio.h>
#include <stdlib.h>

#include <GL/glew.h>
#include <GL/freeglut.h>
#include <png.h>

#define WIDTH  320
#define HEIGHT 240

static const char *path;
static int frames;

static void
use_vertex_shader(void)
{
   const char *source =
      "void main() {\n"
      "   gl_FrontColor = vec4(0.5 + 0.5 * (gl_NormalMatrix * gl_Normal), 1);\n"
      "   gl_Position = ftransform();\n"
      "}\n";

   glUseProgram(glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &source));
}

static void
display(void)
{
   static unsigned char pixels[HEIGHT][WIDTH][3];
   png_image image = {.version = PNG_IMAGE_VERSION,
                      .width = WIDTH,
                      .height = HEIGHT,
                      .format = PNG_FORMAT_RGB};

   glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
   glutSolidTeapot(0.55);
   glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
   glutSwapBuffers();

   /* A replay's window has its size only from the second frame on. */
   if (++frames < 2) {
      glutPostRedisplay();
      return;
   }

   exit(glGetError() ||
        !png_image_write_to_file(&image, path, 0, pixels, -3 * WIDTH, NULL));
}

int
main(int argc, char **argv)
{
   glutInit(&argc, argv);
   glutInitDisplayMode(GLUT_RGB | GLUT_DOUBLE | GLUT_DEPTH);
   glutInitWindowSize(WIDTH, HEIGHT);
   glutCreateWindow("teapot");
   if (argc != 2 || glewInit() != GLEW_OK)
      return EXIT_FAILURE;

   path = argv[1];
   printf("renderer: %s\n", (const char *)glGetString(GL_RENDERER));
   glEnable(GL_DEPTH_TEST);
   glRotatef(30, 1, 1, 0);
   use_vertex_shader();
   glutDisplayFunc(display);
   glutMainLoop();
}
