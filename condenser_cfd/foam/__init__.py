"""Find OpenFOAM, render templates, run its programs, and read logs and fields. It knows no condenser."""
