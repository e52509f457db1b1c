"""Fluid properties. The only package that imports CoolProp."""
