# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Has each MPI rank draw its piece of a surface with VTK, and composites them
by depth.

Usage: mpirun -n 2 vp870-run python3 mpi_sphere.py OUT.png"""

import re
import sys

import vtk

controller = vtk.vtkMPIController()
controller.Initialize()
rank, ranks = controller.GetLocalProcessId(), controller.GetNumberOfProcesses()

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
window.SetSize(400, 300)
window.SetMultiSamples(0)

manager = vtk.vtkCompositeRenderManager()
manager.SetRenderWindow(window)
manager.SetController(controller)

if rank:
    manager.StartServices()
else:
    window.Render()
    picture = vtk.vtkWindowToImageFilter()
    picture.SetInput(window)
    picture.ReadFrontBufferOff()
    writer = vtk.vtkPNGWriter()
    writer.SetInputConnection(picture.GetOutputPort())
    writer.SetFileName(sys.argv[1])
    writer.Write()
    manager.StopServices()

print(f'rank {rank}: {mapper.GetInput().GetNumberOfCells()} triangles,',
      'renderer:', *re.findall(r'renderer string: *(.*)',
                               window.ReportCapabilities()))
controller.Finalize()
