"""The lab's logo, whatever it came as, as a PNG that fits the letterhead."""

import io
from typing import NamedTuple

from PIL import Image, ImageOps

from mpe_bench.errors import OutputError

_BOX_MM = (50.0, 16.0)
_MAX_PX = 1200


class Logo(NamedTuple):
    """The lab's logo as it is printed."""

    png: bytes
    width_mm: float


def read_logo(content: bytes) -> Logo:
    try:
        if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"<"):
            from mpe_bench.report.renderers.typesetter import typesetter

            with typesetter() as setter:
                content = setter.png(content, _MAX_PX)
        with Image.open(io.BytesIO(content), formats=("PNG", "JPEG")) as original:
            picture = ImageOps.exif_transpose(original).convert("RGBA")
    # Pillow reports a damaged PNG as a SyntaxError, and typst a damaged SVG as a RuntimeError.
    except (OSError, ValueError, SyntaxError, RuntimeError, Image.DecompressionBombError) as error:
        raise OutputError(
            "report.logo is not a readable PNG, JPEG or SVG picture: mend it and evaluate the run again"
        ) from error
    picture.thumbnail((_MAX_PX, _MAX_PX))
    png = io.BytesIO()
    picture.save(png, "PNG", icc_profile=None)
    return Logo(png.getvalue(), min(_BOX_MM[0], _BOX_MM[1] * picture.width / picture.height))
