"""The `core` model: headers, nozzles, baffles and every tube, with the metal between them."""
