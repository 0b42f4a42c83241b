"""The methods of estimation, by the names that papers give them."""

import re

from lifelib.messages import unknown

_NAMES = {
    "mle": "ml maximumlikelihood",
    "lse": "ls ols leastsquares",
    "wlse": "wls weightedleastsquares",
    "cvm": "cvm cm crvm cv",
    "ad": "ad",
    "rtad": "rad rtad adr",
    "mps": "mps msp mxps ps",
}
_METHODS = {name: key for key, names in _NAMES.items() for name in names.split()}


def find_method(text: str) -> str | None:
    """Give our key for a method, or None. WLS, WLSE and WLSEs are all "wlse"."""
    word = re.sub(r"[\W_]", "", text.lower())
    return _METHODS.get(word) or _METHODS.get(re.sub("es?$", "", word))


def method_named(text: str) -> str:
    if (method := find_method(text)) is None:
        raise unknown("method", text, _NAMES)
    return method
