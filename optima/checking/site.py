"""Links to the published book, made from the one setting in ``optima/site.toml``."""

import re
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from optima.errors import InputError

SETTING = Path(__file__).parents[1] / "site.toml"
_GITHUB = re.compile(r"https://github\.com/([\w.-]+/[\w.-]+?)(?:\.git)?/?")


@dataclass(frozen=True)
class Site:
    """The book's public address, and its repository on GitHub as "owner/name". Either may be empty."""

    url: str = ""
    repository: str = ""

    def page(self, path: str) -> str:
        """The link to a path from the root of the built book. With no address, the path itself."""
        return f"{self.url}/{path}" if self.url else path


@cache
def _read(path: Path) -> Site:
    try:
        setting = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path.name} is not valid TOML: {error}") from None
    url, repository = (str(setting.pop(name, "")) for name in ("url", "repository"))
    if setting:
        raise InputError(f"{path.name} holds only url and repository, not {', '.join(setting)}")
    if url and not re.fullmatch(r"https?://[^\s?#]+", url):
        raise InputError(f"url in {path.name} must be the full address of the book's root, not {url!r}")
    named = _GITHUB.fullmatch(repository)
    if repository and not named:
        raise InputError(f"repository in {path.name} must be https://github.com/OWNER/NAME, not {repository!r}")
    return Site(url.rstrip("/"), named[1] if named else "")


def site() -> Site:
    return _read(SETTING)
