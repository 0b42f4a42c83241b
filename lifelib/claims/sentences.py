"""Put computed phrases together as sentences."""

import re


def capital(text: str) -> str:
    """Begin a sentence with a capital. A Greek letter keeps its case, since it is a symbol."""
    text = re.sub(r"^(?=[cp]df\b)", "the ", text)
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def sentences(*parts: str) -> str:
    """Join the parts that are not empty, and end each with a full stop."""
    said = [part.strip() for part in parts if part]
    return " ".join(s if s.endswith((".", "?")) else f"{s}." for s in said)
