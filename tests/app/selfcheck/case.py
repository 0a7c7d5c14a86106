"""A case of the self-check, as it is stored."""

INTEGRATED = "Separate code that integrates the formulas with SciPy"


def case(part, title, source, command, overrides, *answers, guided=False):
    """Each answer is (name, place in the command's JSON, value, tolerance)."""
    listed = [
        {
            "name": name,
            "key": key,
            "value": value if isinstance(value, str) else round(value, 8),
            "tolerance": limit,
        }
        for name, key, value, limit in answers
    ]
    about = {"part": part, "title": title, "source": source, "command": command}
    return about | {"overrides": overrides, "answers": listed} | ({"guided": True} if guided else {})


def typed_look(summaries):
    cells = (
        f"'{name}' = {{estimate = {a}, se = {b}, events = {c}}}" for name, (a, b, c) in summaries.items()
    )
    return f"{{summary = {{{', '.join(cells)}}}}}"
