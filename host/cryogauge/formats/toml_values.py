"""Values written as TOML, each on one line, with users' text kept as text."""

import json
import re
from datetime import date


def as_toml(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return str(value)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, dict):
        pairs = (
            f"{name if re.fullmatch('[a-z0-9_]+', name) else as_toml(name)} = {as_toml(inner)}"
            for name, inner in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    text = str(value).encode(errors="replace").decode()
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
