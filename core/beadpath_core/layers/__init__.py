"""Cutting a placed part into sections."""
