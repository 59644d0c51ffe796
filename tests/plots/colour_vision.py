"""How far apart colours look, to readers with and without colour blindness."""

import numpy as np
from matplotlib.colors import to_rgba_array

# Machado, Oliveira and Fernandes (2009), at full severity, for linear RGB.
VISIONS = np.array(
    [
        np.eye(3),
        [
            [0.152286, 1.052583, -0.204868],
            [0.114503, 0.786281, 0.099216],
            [-0.003882, -0.048116, 1.051998],
        ],
        [
            [0.367322, 0.860646, -0.227968],
            [0.280085, 0.672501, 0.047413],
            [-0.011820, 0.042940, 0.968881],
        ],
        [
            [1.255528, -0.076749, -0.178779],
            [-0.078411, 0.930809, 0.147602],
            [0.004733, 0.691367, 0.303900],
        ],
    ]
)
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def as_seen(colours):
    """CIELAB of each colour with normal vision, protanopia, deuteranopia and tritanopia."""
    rgb = to_rgba_array(colours)[:, :3]
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = (linear @ VISIONS.transpose(0, 2, 1)).clip(0, 1) @ TO_XYZ.T / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116).transpose(2, 0, 1)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], axis=-1)


def least_difference(colours):
    """The ΔE of the closest pair, for the reader who sees it worst. About 2 can just be seen."""
    seen = as_seen(colours)
    apart = np.linalg.norm(seen[:, :, None] - seen[:, None], axis=-1).min(axis=0)
    return apart[np.triu_indices(len(colours), 1)].min()
