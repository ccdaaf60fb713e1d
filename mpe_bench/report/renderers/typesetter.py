"""Running typst: which fonts it needs for a text, and pictures drawn with them."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import typst

from mpe_bench.report.text import code_point

# PDF/A refuses a character that no font has, where plain PDF would print a box.
_PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"
_PICTURE = (
    b'#set page(width: auto, height: auto, margin: 0pt, fill: none)\n#image("/picture.svg", width: 1in)'
)


class Typesetter:
    """Uses typst's own fonts, the same on every machine, and the system's only for a text that needs them."""

    def __init__(self, folder: Path, text: str) -> None:
        self._folder = folder
        characters = sorted({character for character in text if not character.isascii()})
        for system_fonts in (False, True):
            self._compiler = typst.Compiler(root=folder, font_paths=typst.Fonts(system_fonts))
            if self._can_print(characters):
                break
        self._missing = self._unprintable(characters)

    @property
    def warnings(self) -> tuple[str, ...]:
        if not self._missing:
            return ()
        listed = ", ".join(f"{character} {code_point(character)}" for character in self._missing[:8])
        return (
            f"no font on this computer has {listed}{', …' if len(self._missing) > 8 else ''}; the code is "
            "printed instead. Install a font for the script, such as Noto Sans CJK, and write the file again",
        )

    def printable(self, text: str) -> str:
        for character in self._missing:
            text = text.replace(character, code_point(character))
        return text

    def pdf(self, source: bytes, files: Iterable[tuple[str, bytes]]) -> bytes:
        for name, content in files:
            (self._folder / name).write_bytes(content)
        return _one(self._compiler.compile(source, format="pdf", pdf_tags=False))

    def png(self, svg: bytes, width_px: int) -> bytes:
        (self._folder / "picture.svg").write_bytes(svg)
        return _one(self._compiler.compile(_PICTURE, format="png", ppi=width_px))

    def _can_print(self, characters: Sequence[str]) -> bool:
        try:
            self._compiler.compile(_PROBE, sys_inputs={"text": " ".join(characters)}, pdf_standards="a-2b")
        except typst.TypstError:
            return False
        return True

    def _unprintable(self, characters: list[str]) -> list[str]:
        if not characters or self._can_print(characters):
            return []
        half = len(characters) // 2
        return (
            self._unprintable(characters[:half]) + self._unprintable(characters[half:])
            if half
            else characters
        )


@contextmanager
def typesetter(text: str = "") -> Iterator[Typesetter]:
    """One for this text. It can read no file but those that it is given."""
    with TemporaryDirectory(prefix="mpe-bench-") as folder:
        yield Typesetter(Path(folder), text)


def _one(output: bytes | list[bytes] | None) -> bytes:
    assert isinstance(output, bytes)
    return output
