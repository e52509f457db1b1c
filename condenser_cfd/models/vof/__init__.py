"""The `vof` model: liquid and vapour in one full-length port, with condensation by Lee's model."""
