"""Parametric Gmsh geometry. It knows no solver."""
