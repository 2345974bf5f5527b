"""What every plot needs: matplotlib, a figure, safe labels and a file."""

from __future__ import annotations

import io
import os
from typing import TYPE_CHECKING

from exactcanon.errors import InputError, printable
from exactcanon.output import write_whole

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Path = str | os.PathLike[str]

_KINDS = ("png", "pdf", "svg")


def check_ready(path: Path | None) -> str:
    """Refuse before any long work what could not be plotted after it; return the kind of file."""
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError("plots need matplotlib; install it, or the extra called plot") from None
    kind = os.path.splitext(path or "x.png")[1][1:].lower()
    if kind not in _KINDS:
        raise InputError(f"the name of a plot must end in .{', .'.join(_KINDS)}")
    return kind


def blank(width: float, height: float) -> Figure:
    """Return a figure of this many inches."""
    from matplotlib.figure import Figure

    return Figure(figsize=(width, height), layout="constrained")


def literal(label: object) -> str:
    """Keep a label from being typeset as mathematics, or hidden for its leading underscore."""
    text = printable(str(label)).replace("$", r"\$")
    return " " + text if text.startswith("_") else text


def save(figure: Figure, path: Path) -> None:
    image = io.BytesIO()
    figure.savefig(image, format=check_ready(path), dpi=150)
    write_whole(path, image.getvalue())
