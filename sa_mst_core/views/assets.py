"""The player's JavaScript and CSS. The files are joined as they are: there is no build step."""

from importlib.resources import files

from .style import COLOURS, PICTURE_WIDTH

DARK_PAGES = 'body[data-jp-theme-light="false"], body.vscode-dark, body.theme-dark'


def read(*names: str) -> str:
    folder = files(__package__) / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


def palette(selector: str, dark: bool) -> str:
    colours = " ".join(f"--sa-{meaning}: {pair[dark]};" for meaning, pair in COLOURS.items())
    return f"{selector} {{ {colours} }}\n"


PLAYER_JS = read(
    "draw.js", "board.js", "chart.js", "lanes.js", "playback.js", "stepper.js", "transport.js",
    "player.js",
)  # fmt: skip
CROWD_JS = read("draw.js", "crowd.js", "crowd-widget.js")
PUZZLE_JS = read("draw.js", "board.js", "puzzle.js")
PRACTICE_JS = read("draw.js", "board.js", "practice.js")
UPLOAD_JS = read("draw.js", "upload.js")
# On a dark page, matplotlib's figures swap light and dark but keep their hues.
_FIGURES = f'.sa-figure, .jp-RenderedImage img[width="{PICTURE_WIDTH}"]'
_DARK_FIGURES = (
    f":is({DARK_PAGES}) :is({_FIGURES}) {{ filter: invert(0.93) hue-rotate(180deg); }}\n"
)
CSS = palette("body", False) + palette(DARK_PAGES, True) + _DARK_FIGURES
CSS += read("player.css", "panel.css", "practice.css")
