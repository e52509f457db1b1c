"""Make sure that VTK has something to draw on: without it, VTK crashes rather than raises."""

import os
import sys

from condenser_cfd.errors import ToolError
from condenser_cfd.libraries import HOW_TO_INSTALL_OSMESA, load_osmesa
from condenser_cfd.options import option


def prepare_display(off_screen: bool) -> None:
    if sys.platform != "linux" or (os.environ.get("DISPLAY") and not off_screen):
        return
    if not off_screen:
        raise ToolError(f"There is no display to open a window on. Add {option('off_screen')}, or run under xvfb-run.")
    if load_osmesa():
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkOSOpenGLRenderWindow")
    elif not os.environ.get("DISPLAY"):
        raise ToolError(f"Drawing without a display needs OSMesa. Install it with: {HOW_TO_INSTALL_OSMESA}")
