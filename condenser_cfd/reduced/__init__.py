"""The 1-D model: segments along every pass, marched in pressure and enthalpy."""
