# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Has each MPI rank draw its piece of a surface with VTK, and composites them
by depth.

Usage: mpirun -n 2 vp870-run python3 mpi_sphere.py OUT.png"""

import re
import sys

import numpy
import vtk
from mpi4py import MPI
from PIL import Image

WIDTH, HEIGHT = 400, 300
rank, ranks = MPI.COMM_WORLD.rank, MPI.COMM_WORLD.size

sphere = vtk.vtkSphereSource()
sphere.SetThetaResolution(64)
sphere.SetPhiResolution(48)
heights = vtk.vtkElevationFilter()
heights.SetInputConnection(sphere.GetOutputPort())
heights.SetLowPoint(-0.4, -0.3, 0)
heights.SetHighPoint(0.4, 0.3, 0)

mapper = vtk.vtkPolyDataMapper()
mapper.SetInputConnection(heights.GetOutputPort())
mapper.SetNumberOfPieces(ranks)
mapper.SetPiece(rank)
actor = vtk.vtkActor()
actor.SetMapper(mapper)

renderer = vtk.vtkRenderer()
renderer.AddActor(actor)
camera = renderer.GetActiveCamera()
camera.SetPosition(1.2, 0.3, 1.8)
camera.SetClippingRange(1, 4)

window = vtk.vtkRenderWindow()
window.AddRenderer(renderer)
window.SetOffScreenRendering(True)
window.SetSize(WIDTH, HEIGHT)
window.SetMultiSamples(0)
window.Render()
print(f'rank {rank}: {mapper.GetInput().GetNumberOfCells()} triangles,',
      'renderer:', *re.findall(r'renderer string: *(.*)',
                               window.ReportCapabilities()))

colours, depths = vtk.vtkUnsignedCharArray(), vtk.vtkFloatArray()
window.GetPixelData(0, 0, WIDTH - 1, HEIGHT - 1, True, colours, False)
window.GetZbufferData(0, 0, WIDTH - 1, HEIGHT - 1, depths)
all_colours = MPI.COMM_WORLD.gather(numpy.array(colours))
all_depths = MPI.COMM_WORLD.gather(numpy.array(depths))

if rank == 0:
    nearest = numpy.array(all_depths).argmin(axis=0)
    pixels = numpy.array(all_colours)[nearest, numpy.arange(WIDTH * HEIGHT)]
    Image.fromarray(pixels.reshape(HEIGHT, WIDTH, 3)[::-1]).save(sys.argv[1])
