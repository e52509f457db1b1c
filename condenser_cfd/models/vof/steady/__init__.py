"""The steady route of the vof model: Python prepares each port and reads it, and condenserFoam solves it."""
