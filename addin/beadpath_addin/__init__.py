"""The Python side of the .NET add-in."""
