"""Whose work it is: an organisation, its logo and its accent colour."""

import base64
import io
import re
import struct
import warnings
from dataclasses import dataclass
from typing import Any

from estimation.notes import InputError

ACCENT = "#0f6aa6"
NAME_LENGTH = 120
LOGO_BYTES = 2_000_000
LOGO_PIXELS = 16_000_000
LOGO_BOX = (1200, 400)
"""A larger logo is scaled down to fit."""
CONTRAST = 5.2
"""Against white. It leaves the 4.5 that WCAG asks of text on the tinted backgrounds too."""
NO_PICTURE = "The logo is not a picture that can be used, or it is damaged. Save it as a PNG, JPEG or GIF file."
TOO_LARGE = f"The logo is too large. Use a picture of at most {LOGO_BYTES // 10**6} MB and {LOGO_PIXELS // 10**6} million pixels."


@dataclass(frozen=True)
class Branding:
    """What a user gives goes through `checked` first."""

    organisation: str = ""
    logo: bytes = b""
    """A PNG file, or empty."""
    accent: str = ACCENT

    @property
    def logo_size(self) -> tuple[int, int]:
        return struct.unpack(">II", self.logo[16:24]) if self.logo else (0, 0)

    @property
    def logo_uri(self) -> str:
        return f"data:image/png;base64,{base64.b64encode(self.logo).decode()}" if self.logo else ""


def checked(organisation: str | None, logo: bytes | None, accent: str | None) -> dict[str, Any]:
    """The fields of `Branding` that were given, fit for use. An empty one restores its default."""
    found = {
        "organisation": organisation and _checked_name(organisation),
        "logo": logo and _checked_logo(logo),
        "accent": None if accent is None else _readable(parse_colour(accent or ACCENT)),
    }
    return {name: value for name, value in found.items() if value is not None}


def _checked_name(organisation: str) -> str:
    name = " ".join("".join(letter if letter.isprintable() else " " for letter in organisation).split())
    if len(name) > NAME_LENGTH:
        raise InputError(f"The organisation's name is too long. Shorten it to {NAME_LENGTH} characters.")
    return name


def _checked_logo(content: bytes) -> bytes:
    """The picture drawn anew as a PNG, so that nothing but its pixels is kept."""
    from PIL import Image, ImageOps

    if len(content) > LOGO_BYTES:
        raise InputError(TOO_LARGE)
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            picture = Image.open(io.BytesIO(content), formats=("PNG", "JPEG", "GIF"))
        if picture.width * picture.height > LOGO_PIXELS:
            raise Image.DecompressionBombError
        pixels = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise InputError(TOO_LARGE) from None
    except (OSError, ValueError, SyntaxError, EOFError, struct.error):
        raise InputError(NO_PICTURE) from None
    pixels.thumbnail(LOGO_BOX)
    pixels.info.clear()
    pixels.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def parse_colour(accent: str) -> str:
    if not (match := re.fullmatch(r"#?([0-9a-f]{6}|[0-9a-f]{3})", accent.strip().lower())):
        raise InputError(f"“{accent[:40]}” is not a colour. Give its hex code, such as {ACCENT}.")
    return "#" + (match[1] if len(match[1]) == 6 else "".join(2 * digit for digit in match[1]))


def _readable(colour: str) -> str:
    """The colour, darkened as far as text in it, or white text on it, needs."""
    while contrast(colour) < CONTRAST:
        colour = "#" + bytes(int(0.97 * channel) for channel in channels(colour)).hex()
    return colour


def channels(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


def contrast(colour: str) -> float:
    """Against white, as WCAG 2 defines it."""
    shares = (channel / 255 for channel in channels(colour))
    red, green, blue = (share / 12.92 if share <= 0.04045 else ((share + 0.055) / 1.055) ** 2.4 for share in shares)
    return 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)
