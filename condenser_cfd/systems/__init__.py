"""What surrounds a condenser: an evaporator, pumped loops and heat pipes, as fast 1-D models."""
