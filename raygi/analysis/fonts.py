"""Finds fonts for the characters that matplotlib's own lacks, as in Chinese and Japanese names."""

import contextlib
import warnings
from collections.abc import Iterable, Iterator

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from raygi.analysis.figures import STYLE
from raygi.notes import log

_USUAL = "DejaVu Sans"


@contextlib.contextmanager
def style_for(texts: Iterable[str]) -> Iterator[None]:
    """The figures' style, with whatever installed fonts these texts need."""
    usual = FT2Font(font_manager.findfont(_USUAL))
    missing, families = {c for text in texts for c in text if not usual.get_char_index(ord(c))}, [_USUAL]
    # matplotlib's own list is cached, and lacks the fonts that were installed since.
    for path in sorted(font_manager.findSystemFonts()) if missing else ():
        with contextlib.suppress(OSError, RuntimeError):
            font = FT2Font(path)
            if font.scalable and (found := {c for c in missing if font.get_char_index(ord(c))}):
                font_manager.fontManager.addfont(path)
                families.append(font.family_name)
                missing -= found
    if missing:
        log.warning(
            f"No installed font has {''.join(sorted(missing))[:20]}. The page and the SVG files leave them to the"
            " browser; for the PDF files, install one such as Noto Sans CJK."
        )
    fonts = {"font.family": families, "svg.fonttype": "none" if missing else "path"}
    with matplotlib.rc_context(STYLE | fonts), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield
