"""Numba compiles a kernel once more for each constant that another kernel passes it. This hides one."""

from collections.abc import Callable
from typing import cast

import numpy as np

any_int = cast(Callable[[int], int], np.int64)
