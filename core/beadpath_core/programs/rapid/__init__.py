"""RAPID, read and checked."""
