"""How far an image leans, and turning it level."""

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from docgram.arrays import Array, Floats
from docgram.model.frames import Frame

STRIPS = 48
COARSE_WIDTH, FINE_WIDTH = 600, 2400  # pixels
COARSE_STEP, FINE_STEP = 0.25, 0.025  # degrees
LEAST_GAIN = 1.03  # of sharpness; a short formula can look level at any angle


def skew_of(darkness: Array, most: float) -> float:
    """The anticlockwise angle of its lines in degrees, up to `most`: that of the sharpest projection."""
    width = darkness.shape[1]
    if min(darkness.shape) < 8 or (count := min(STRIPS, width // 8)) < 4:
        return 0.0
    step = width // count
    strips = cv2.resize(darkness[:, : count * step], (count, len(darkness)), interpolation=cv2.INTER_AREA)
    angles = np.arange(-most, most + COARSE_STEP / 2, COARSE_STEP)
    best = angles[_sharpness(strips, step, min(COARSE_WIDTH / width, 2), angles).argmax()]
    angles = np.append(0, best + np.arange(-8, 9) * FINE_STEP)
    sharpness = _sharpness(strips, step, min(FINE_WIDTH / width, 4), angles)
    return round(float(angles[sharpness.argmax()]), 3) if sharpness.max() > LEAST_GAIN * sharpness[0] else 0.0


def _sharpness(strips: Array, step: int, scale: float, angles: Floats) -> Floats:
    """Of the sum of the strips' profiles, each shifted as the angle asks, with `scale` rows a pixel."""
    height, count = max(round(len(strips) * scale), 2), strips.shape[1]
    kind = cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR
    edges = np.diff(cv2.resize(strips.astype(np.float32), (count, height), interpolation=kind), axis=0).T
    offsets = (np.arange(count) - (count - 1) / 2) * step * scale
    shifts = np.round(np.tan(np.radians(angles))[:, None] * offsets).astype(int)
    reach = int(np.abs(shifts).max())
    windows = sliding_window_view(np.pad(edges, ((0, 0), (2 * reach,) * 2)), height - 1 + 2 * reach, axis=1)
    return np.array([np.square(windows[np.arange(count), reach - own].sum(axis=0)).sum() for own in shifts])


def turned_upright(darkness: Array, frame: Frame) -> Array:
    if not frame.angle % 90:
        return np.ascontiguousarray(np.rot90(darkness, -round(frame.angle / 90)))
    matrix = np.reshape(frame.matrix, (2, 3)).copy()
    matrix[:, 2] += matrix[:, :2].sum(axis=1) / 2 - 0.5  # OpenCV counts from a pixel's centre
    width, height = frame.upright_size
    return cv2.warpAffine(darkness, matrix, (round(width), round(height)), flags=cv2.INTER_LINEAR)
