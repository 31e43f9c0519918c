"""The colours and type that every chart shares. assets/theme.css holds the same colours for the pages."""

from dashboard.sections.blocks import Tone

INK = "#17242f"
SOFT_INK = "#54626e"
GRID = "#e4e8eb"
FONT = "Inter, 'Segoe UI', Helvetica, Arial, sans-serif"
TYPEFACE = "Arial"
"""For Office files, which cannot bring their own."""
TONES = {"recorded": "#12395b", "hidden": "#86b9d9", "accent": "#0f6aa6", "muted": "#8a97a3", "warning": "#b85c00"}
# After Okabe and Ito, so that people with colour blindness can tell the groups apart.
PALETTE = ("#0f6aa6", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#12395b", "#8a97a3")
HIDDEN_INK = "#2f76a6"
"""The hue of the hidden, dark enough for words."""
HEAT = ("#f2f7fa", TONES["hidden"], TONES["recorded"])


def colour(tone: Tone) -> str:
    return PALETTE[tone % len(PALETTE)] if isinstance(tone, int) else TONES[tone]
