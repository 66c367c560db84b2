"""Texture features: the responses of a Gabor filter bank (Álvaro et al., section 4.1)."""

import numpy as np
from scipy import fft

from docgram.arrays import Floats
from docgram.tasks.grid.scan import CELL_PIXELS, Scan, pool

WAVELENGTHS = (4, 8, 16, 32)  # pixels, where a cell has 16
ORIENTATIONS = 4
NAMES = tuple(
    f"gabor_{length}_{180 * at // ORIENTATIONS}" for length in WAVELENGTHS for at in range(ORIENTATIONS)
)
RELATIVE_BANDWIDTH = 0.25
_SAMPLES = 4  # of each response, along the side of a cell


def gabor_features(scan: Scan) -> Floats:
    """Rows x columns x filters: the root of each filter's mean magnitude in each cell.

    A filter passes a narrow band. Cutting that band out of the spectrum leaves the magnitude as it
    is, and makes each inverse transform 16 times smaller.
    """
    rows, columns = scan.shape
    spectrum = fft.fft2(scan.darkness)
    height, width = spectrum.shape
    near_y, near_x = (np.rint(fft.fftfreq(n * _SAMPLES) * n * _SAMPLES).astype(int) for n in (rows, columns))
    responses = []
    for wavelength in WAVELENGTHS:
        for angle in np.arange(ORIENTATIONS) * np.pi / ORIENTATIONS:
            centre_y, centre_x = np.sin(angle) / wavelength, np.cos(angle) / wavelength
            ys, xs = near_y + round(centre_y * height), near_x + round(centre_x * width)
            spread = RELATIVE_BANDWIDTH / wavelength
            gain_y = np.exp(-0.5 * ((ys / height - centre_y) / spread) ** 2).astype(np.float32)
            gain_x = np.exp(-0.5 * ((xs / width - centre_x) / spread) ** 2).astype(np.float32)
            band = spectrum[np.ix_(ys % height, xs % width)] * np.outer(gain_y, gain_x)
            responses.append(pool(np.abs(fft.ifft2(band)), _SAMPLES))
    features: Floats = np.sqrt(np.stack(responses, axis=-1) * np.float32((_SAMPLES / CELL_PIXELS) ** 2))
    return features
