import io

import pytest
from PIL import Image, PngImagePlugin

from dashboard.support.branding import ACCENT, Branding, checked, contrast
from dashboard.workspace import Workspace
from estimation import InputError


def picture(size, kind="PNG", mode="RGB", **options):
    Image.new(mode, size).save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["PNG", "JPEG", "GIF"])
def test_a_logo_becomes_a_png_that_fits(kind):
    branding = Branding(**checked(None, picture((2400, 200), kind), None))
    assert Image.open(io.BytesIO(branding.logo), formats=["PNG"]).size == branding.logo_size == (1200, 100)


def test_only_the_pixels_of_a_logo_are_kept():
    comment = PngImagePlugin.PngInfo()
    comment.add_text("comment", "<script>")
    assert b"<script>" not in checked(None, picture((9, 9), pnginfo=comment) + b"<script>", None)["logo"]


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>', "not a picture"),
        (picture((300, 300))[:80], "damaged"),
        (picture((9, 9)) + bytes(2_000_000), "too large"),
        (picture((5000, 5000), mode="1"), "too large"),
    ],
    ids=["svg", "cut short", "many bytes", "many pixels"],
)
def test_a_logo_is_refused_with_the_reason(content, reason):
    with pytest.raises(InputError, match=reason):
        checked(None, content, None)


def test_contrast_is_wcag_s():
    assert [contrast(colour) for colour in ("#000000", "#767676", "#ff0000")] == pytest.approx([21, 4.54, 4], abs=0.01)


def test_an_accent_is_darkened_only_if_text_needs_it():
    assert [checked(None, None, colour)["accent"] for colour in ("", "A02", ACCENT)] == [ACCENT, "#aa0022", ACCENT]
    assert all(4.5 < contrast(checked(None, None, pale)["accent"]) < 6 for pale in ("#fff", "#ffee00", "#86b9d9"))
    with pytest.raises(InputError, match="not a colour"):
        checked(None, None, "red; background: url(x)")


def test_a_backup_has_the_branding(tmp_path):
    workspace, fields = Workspace(tmp_path / "live"), checked("Office\nfor <b>", picture((9, 9)), "#a02")
    assert workspace.branding == Branding()
    workspace.set_branding("", **fields)
    workspace.back_up(tmp_path / "copy")
    assert Workspace(tmp_path / "copy").branding == Branding("Office for <b>", fields["logo"], "#aa0022")
