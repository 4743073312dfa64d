"""Targets with orientation and process data, and the travel between paths."""
