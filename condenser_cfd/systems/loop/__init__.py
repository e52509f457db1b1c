"""Pumped loops, in two phases or one."""
