"""The fonts that figures can use. A config is checked for this before its runs start."""

from matplotlib import font_manager

from ftfvs.errors import InputError, unknown_name

# matplotlib ships these, so they give the same bytes on every machine.
SHIPPED_FONTS = {"serif": "STIXGeneral", "sans-serif": "DejaVu Sans"}


def check_font(name: str) -> None:
    """Refuse a font that is not installed, and one that matplotlib would embed in a faulty PDF."""
    installed = font_manager.fontManager.ttflist
    usable = {*SHIPPED_FONTS, *(font.name for font in installed if not font.fname.lower().endswith(".otf"))}
    if name in usable:
        return
    if any(font.name == name for font in installed):
        raise InputError(f"the font {name!r} is an .otf file, which a PDF figure cannot embed; choose a .ttf")
    raise InputError(unknown_name("font", name, usable))
