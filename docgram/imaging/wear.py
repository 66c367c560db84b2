"""Generated wear, for training: what type, press, paper and scanner do to clean print.

`size` is the font size in pixels. Wear moves no ink by more than a pixel or two, so true boxes stay true.
"""

import cv2
import numpy as np
from numpy.random import Generator

from docgram.arrays import Array, Floats


def recut(darkness: Array, size: float, rng: Generator) -> Array:
    """Each letter a little out of shape, as in another cut of the face."""
    height, width = darkness.shape
    reach = rng.uniform(0.003, 0.016) * size
    across, down = (reach * _field(darkness.shape, 0.3 * size, rng) for _ in range(2))
    across += np.arange(width, dtype=np.float32)
    down += np.arange(height, dtype=np.float32)[:, None]
    return cv2.remap(darkness, across, down, cv2.INTER_LINEAR)


def scanned(darkness: Array, size: float, rng: Generator) -> Array:
    """A grey image, in which 0 is black."""
    ink: Array = darkness / np.float32(255)
    if rng.random() < 0.45:
        ink = _pressed(ink, size, rng)
    ink = np.maximum(ink, _specks(ink.shape, size, rng))
    ink = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.3, max(min(0.026 * size, 1.5), 0.5)))
    grain = rng.uniform(0, 0.04) * _field(ink.shape, rng.choice([1, 1, 2]), rng)
    if size > 23 and rng.random() < 0.5:
        grey = 255 * (ink + grain < rng.triangular(0.2, 0.33, 0.55)).astype(np.uint8)
    else:
        paper = rng.uniform(170, 245) * (1 + rng.uniform(0, 0.06) * _field(ink.shape, 12 * size, rng))
        grey = np.clip(paper * (1 - rng.uniform(0.65, 1) * ink + grain), 0, 255).astype(np.uint8)
        if rng.random() < 0.4:
            _, packed = cv2.imencode(".jpg", grey, [cv2.IMWRITE_JPEG_QUALITY, int(rng.integers(25, 90))])
            grey = np.asarray(cv2.imdecode(packed, cv2.IMREAD_GRAYSCALE))
    if rng.random() < 0.8:  # levelling a scan samples it anew
        shift = np.hstack([np.eye(2), rng.uniform(-0.5, 0.5, (2, 1))])
        return cv2.warpAffine(grey, shift, grey.shape[::-1], borderMode=cv2.BORDER_REPLICATE)
    return grey


def _field(shape: tuple[int, ...], period: float, rng: Generator) -> Floats:
    """Noise of about unit spread, smooth within `period` pixels."""
    if period <= 1:
        return rng.standard_normal(shape, np.float32)
    coarse = rng.standard_normal([int(side / period) + 2 for side in shape], np.float32)
    return np.asarray(cv2.resize(coarse, shape[::-1], interpolation=cv2.INTER_CUBIC), np.float32)


def _pressed(ink: Floats, size: float, rng: Generator) -> Floats:
    """Heavy print fills in and touches. Light print breaks at its hairlines. Either has ragged edges."""
    spread = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.008, 0.025) * size)
    level = rng.uniform(0.13, 0.46) * (1 + rng.uniform(0, 0.18) * _field(ink.shape, 0.7 * size, rng))
    ragged = spread * (1 + rng.uniform(0.03, 0.2) * _field(ink.shape, max(0.05 * size, 1.5), rng))
    pressed: Floats = np.clip((ragged - level) * np.float32(max(size / 12, 2)) + 0.5, 0, 1) * (spread > 0.05)
    return pressed.astype(np.float32)


def _specks(shape: tuple[int, ...], size: float, rng: Generator) -> Floats:
    """Dust, and now and then a fibre."""
    canvas, (height, width) = np.zeros(shape, np.uint8), shape
    for _ in range(rng.poisson(rng.exponential(0.1) * height * width / size**2)):
        radius = min(size * 0.018 * np.exp(rng.normal(0, 0.45)), 0.045 * size)
        centre = rng.random(2) * (width, height)
        longer = radius * (1 + rng.exponential(0.25) + 3 * (rng.random() < 0.04))
        x, y, one, two = (round(16 * value) for value in (*centre, longer, radius))
        darkness = min(rng.uniform(130, 400), 255)
        cv2.ellipse(canvas, (x, y), (one, two), rng.uniform(0, 180), 0, 360, darkness, -1, cv2.LINE_8, 4)
    return canvas / np.float32(255)
