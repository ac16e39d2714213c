#!/usr/bin/env python3
"""Draw the pictures of docs/thin-parts.md. Needs Pillow and a release build."""

import json
import math
import random
import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont, ImageOps

ROOT = Path(__file__).resolve().parents[1]
BINARY = ROOT / "target/release/toposhrink"
FACTOR = 8
SIZE = (256, 192)
MARGIN = 8
CAPTION = 36


def speckled_map() -> Image.Image:
    """Rooms with walls one pixel thick, and a scanner's noise round one of them."""
    image = Image.new("L", SIZE)
    pen = ImageDraw.Draw(image)
    pen.rectangle((10, 10, 245, 181), outline=255, width=3)
    for wall in [(10, 100, 190, 100), (84, 10, 84, 70), (164, 10, 164, 70), (124, 136, 124, 181)]:
        pen.line(wall, fill=255)
    chance = random.Random(1)
    pen.point([(chance.randrange(24, 120), chance.randrange(76, 128)) for _ in range(45)], fill=255)
    return image


def vessels() -> Image.Image:
    """A tree whose branches halve in width."""
    image = Image.new("L", SIZE)
    pen = ImageDraw.Draw(image)

    def branch(x: float, y: float, angle: float, length: float, width: int) -> None:
        end = (x + length * math.cos(angle), y + length * math.sin(angle))
        pen.line((x, y, *end), fill=255, width=width)
        if width > 1:
            branch(*end, angle - 0.1 * width**0.5 - 0.2, 0.9 * length, width // 2)
            branch(*end, angle + 0.1 * width**0.5 + 0.15, 0.85 * length, width // 2)

    branch(8, 98, 0, 72, 8)
    return image


def dust(count: int) -> Image.Image:
    """A ring and a disc, among `count` specks."""
    image = Image.new("L", SIZE)
    pen = ImageDraw.Draw(image)
    pen.ellipse((24, 40, 134, 150), outline=255, width=14)
    pen.ellipse((164, 66, 224, 126), fill=255)
    chance = random.Random(2)
    pen.point([(chance.randrange(SIZE[0]), chance.randrange(SIZE[1])) for _ in range(count)], fill=255)
    return image


def panel(mask: Image.Image, flags: str) -> tuple[Image.Image, str]:
    """The result under `flags`, at the size of `mask`, and its caption."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "mask.png")
        small = Path(folder, "small.png")
        mask.save(source)
        line = [str(BINARY), str(source), "-f", str(FACTOR), "-o", str(small), "--json", *flags.split()]
        report = json.loads(subprocess.run(line, capture_output=True, check=False).stdout)
        caption = f"{flags or 'default'}\n{report['status']}"
        if not small.exists():
            return Image.new("L", SIZE, 25), f"{caption}: no output"
        enlarged = Image.open(small).convert("L").resize(SIZE, Image.Resampling.NEAREST)
    return enlarged, f"{caption}, IoU {report['iou']:.2f}"


def draw(name: str, mask: Image.Image, *choices: str) -> None:
    panels = [(mask, "input"), *(panel(mask, flags) for flags in choices)]
    step = SIZE[0] + MARGIN
    sheet = Image.new("L", (step * len(panels) + MARGIN, SIZE[1] + CAPTION + 2 * MARGIN), 255)
    pen = ImageDraw.Draw(sheet)
    for index, (image, caption) in enumerate(panels):
        left = MARGIN + index * step
        sheet.paste(ImageOps.expand(ImageOps.invert(image), 1, 170), (left - 1, MARGIN - 1))
        pen.text((left, SIZE[1] + MARGIN + 4), caption, fill=0, font=ImageFont.load_default(14))
    sheet.save(ROOT / f"docs/images/{name}.png", optimize=True)


if __name__ == "__main__":
    draw("within", speckled_map(), "", "--within 1", "--within 1 --min-area 4")
    draw("centerline", vessels(), "", "--objective centerline", "--within 1")
    draw("min-area", dust(90), "", "--min-area 4")
    draw("allow-loss", dust(260), "", "--allow-loss", "--allow-loss --reach paper")
