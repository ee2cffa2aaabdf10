# Copyright 2026 The vp870 authors
# SPDX-License-Identifier: MIT
"""Has VTK orbit its own test data set, and prints the frame time as JSON."""

import argparse
import json
import re
import statistics
import sys
import time
from typing import Any

try:
    import vtk
except ImportError:
    sys.exit('VTK is missing: apt-get install python3-vtk9')

FRAMES = 12


def wavelet(radius: int) -> Any:
    source = vtk.vtkRTAnalyticSource()
    source.SetWholeExtent(*(-radius, radius) * 3)
    return source


def surface() -> Any:
    """Five coloured isosurfaces, cut open by the edges of the data."""
    source = wavelet(40)
    contours = vtk.vtkFlyingEdges3D()
    contours.SetInputConnection(source.GetOutputPort())
    contours.GenerateValues(5, 90, 240)
    mapper = vtk.vtkPolyDataMapper()
    mapper.SetInputConnection(contours.GetOutputPort())
    mapper.SetScalarRange(90, 240)
    actor = vtk.vtkActor()
    actor.SetMapper(mapper)
    actor.GetProperty().SetSpecular(0.4)
    actor.GetProperty().SetSpecularPower(30)
    return actor


def volume() -> Any:
    source = wavelet(32)
    mapper = vtk.vtkGPUVolumeRayCastMapper()
    mapper.SetInputConnection(source.GetOutputPort())
    # Otherwise VTK takes fewer samples on a slower driver.
    mapper.AutoAdjustSampleDistancesOff()
    mapper.SetSampleDistance(1)

    colours = vtk.vtkColorTransferFunction()
    opacity = vtk.vtkPiecewiseFunction()
    for value, alpha, *colour in ((60, 0, 0.2, 0.3, 0.8),
                                  (170, 0.02, 0.9, 0.9, 0.9),
                                  (260, 0.5, 0.8, 0.1, 0.1)):
        colours.AddRGBPoint(value, *colour)
        opacity.AddPoint(value, alpha)

    actor = vtk.vtkVolume()
    actor.SetMapper(mapper)
    actor.GetProperty().SetColor(colours)
    actor.GetProperty().SetScalarOpacity(opacity)
    actor.GetProperty().SetInterpolationTypeToLinear()
    return actor


def save(window: Any, path: str) -> None:
    grabber = vtk.vtkWindowToImageFilter()
    grabber.SetInput(window)
    grabber.ReadFrontBufferOff()
    writer = vtk.vtkPNGWriter()
    writer.SetInputConnection(grabber.GetOutputPort())
    writer.SetFileName(path)
    writer.Write()


def main() -> None:
    kinds = {'surface': surface, 'volume': volume}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument('kind', choices=list(kinds))
    parser.add_argument('size', type=int, nargs=2)
    parser.add_argument('picture', nargs='?')
    options = parser.parse_args()

    renderer = vtk.vtkRenderer()
    renderer.AddViewProp(kinds[options.kind]())
    renderer.SetBackground(0.1, 0.13, 0.2)
    renderer.ResetCamera()
    renderer.GetActiveCamera().Elevation(25)
    window = vtk.vtkRenderWindow()
    window.AddRenderer(renderer)
    window.SetSize(*options.size)
    # The default is as many samples as the driver has, which differs.
    window.SetMultiSamples(0)
    window.Render()

    times = []
    cpu_start = time.process_time()
    for _ in range(FRAMES):
        start = time.monotonic()
        renderer.GetActiveCamera().Azimuth(3)
        renderer.ResetCameraClippingRange()
        window.Render()
        window.WaitForCompletion()
        times.append(time.monotonic() - start)

    print(json.dumps({
        'ms': 1000 * statistics.median(times),
        'cpu_ms': 1000 * (time.process_time() - cpu_start) / FRAMES,
        'renderer': ''.join(re.findall(r'renderer string: *(.*)',
                                       window.ReportCapabilities()))}))
    if options.picture:
        save(window, options.picture)


if __name__ == '__main__':
    main()
