"""The fallback rule, which real and simulated trials both meet."""

from core.compiled import kernel

# A look starts with the method that the look before ended with, and the first with PRIMARY.
PRIMARY, FALLBACK, NO_METHOD = range(3)


@kernel(inline="always")
def next_method(failed: int, has_fallback: bool) -> int:
    """What to fit in every subgroup, once this method has no estimate in one that the look needs."""
    return FALLBACK if failed == PRIMARY and has_fallback else NO_METHOD
