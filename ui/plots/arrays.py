"""Arrays of points as Qt's shapes. They go through Qt's stream format, since a loop in Python is too slow."""

import struct

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainterPath, QPolygonF

from core.arrays import Floats

_ELEMENT = np.dtype([("joined", ">i4"), ("x", ">f8"), ("y", ">f8")])


def path_through(x: Floats, y: Floats) -> QPainterPath:
    """A point that is not finite leaves a gap."""
    finite = np.isfinite(x) & np.isfinite(y)
    joined = np.concatenate([[False], finite[:-1]])[finite]
    path, elements = QPainterPath(), np.rec.fromarrays([joined, x[finite], y[finite]], dtype=_ELEMENT)
    if len(elements):
        # The two numbers at the end are where the last piece starts, and the fill rule.
        ending = struct.pack(">2i", np.flatnonzero(~joined)[-1], 0)
        QDataStream(QByteArray(struct.pack(">i", len(elements)) + elements.tobytes() + ending)) >> path
    return path


def polygon_of(x: Floats, y: Floats) -> QPolygonF:
    polygon, points = QPolygonF(), np.column_stack([x, y]).astype(">f8")
    QDataStream(QByteArray(struct.pack(">I", len(points)) + points.tobytes())) >> polygon
    return polygon
