"""Sharing layers out among files of a limited size."""

from collections.abc import Sequence

from beadpath_core.findings import Finding
from beadpath_core.settings.post import Post


def grouped(
    sizes: Sequence[int], post: Post, frame_bytes: int
) -> tuple[list[list[int]], list[Finding]]:
    """The numbers of the layers in each file, and a warning if one layer alone is too large."""
    limit, largest = post.max_module_kb * 1000, max(sizes) + frame_bytes
    groups: list[list[int]] = []
    filled = limit
    for number, size in enumerate(sizes):
        if filled + size > limit:
            groups.append([])
            filled = frame_bytes
        groups[-1].append(number)
        filled += size
    message = f"One layer alone needs {largest / 1000:.0f} kB."
    return groups, [Finding("module-size", message)] * (largest > limit)
