"""Work made of many ratings or runs."""
