"""Heat pipes, alone or as a finned bank between two air streams."""
