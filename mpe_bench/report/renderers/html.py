"""The exhibit as one self-contained page: no script, and nothing fetched."""

from base64 import b64encode
from importlib.resources import files

from jinja2 import Environment, StrictUndefined

from mpe_bench.report.document import Exhibit, Heading, spans
from mpe_bench.report.renderers.logo import read_logo
from mpe_bench.report.text import legible


def render(exhibit: Exhibit) -> tuple[bytes, tuple[str, ...]]:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "base64": lambda content: b64encode(content).decode("ascii"),
        "css_text": lambda text: "".join(f"\\{ord(character):06x}" for character in legible(text)),
        "kind": lambda block: type(block).__name__,
        "spans": spans,
    }
    template = environment.from_string(
        files(__package__).joinpath("exhibit.html").read_text(encoding="utf-8")
    )
    page = template.render(
        exhibit=exhibit,
        logo=read_logo(exhibit.logo) if exhibit.logo is not None else None,
        sections=[block for block in exhibit.blocks if isinstance(block, Heading) and block.level == 1],
    )
    return legible(page).encode(), ()
