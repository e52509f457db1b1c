"""The `vof` model: liquid and vapour in one full-length port, with the film of condensate resolved."""
