"""Pages that work offline: each is one file, with its script, style and data inside."""

from collections.abc import Iterable, Sequence
from importlib import resources

from markupsafe import Markup

from beadpath_core.findings import Finding
from beadpath_core.preview.scene import scene
from beadpath_core.proving.proof import Proof


def _asset(name: str) -> str:
    return (resources.files("beadpath_core.preview") / "assets" / name).read_text("utf-8")


def page(template: str, **values: object) -> bytes:
    """A page from the assets. Every value is escaped."""
    import jinja2

    environment = jinja2.Environment(autoescape=True)
    text = environment.from_string(_asset(template)).render(
        values, inline=lambda name: Markup(_asset(name))
    )
    return text.encode(errors="replace")


def preview(proof: Proof, findings: Sequence[Finding], names: Iterable[str]) -> bytes:
    """preview.html, with a name for each location of the program."""
    return page("preview.html", name=proof.plan.name, scene=scene(proof, findings, names))
