"""A seal in each report, by which an untouched one is told from one that somebody has edited."""

import zipfile
from hashlib import sha256
from io import BytesIO
from pathlib import Path

UNSEALED = "geolab-unsealed"  # the identifier of a Word or Excel file, until it is sealed
_PROPERTIES = "docProps/core.xml"
_COMMENT = b"<!-- geolab-"


def sealed(content: bytes) -> bytes:
    """The file with a digest of its contents: a last comment in HTML, a property in the others."""
    if not content.startswith(b"PK"):
        return content + _COMMENT + sha256(content).hexdigest().encode() + b" -->\n"
    stream = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as old, zipfile.ZipFile(stream, "w") as new:
        for member in old.infolist():
            part = old.read(member)
            if member.filename == _PROPERTIES:
                part = part.replace(UNSEALED.encode(), _digest(old))
            new.writestr(member.filename, part, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def untouched(path: Path) -> bool:
    """Is this a report just as geolab wrote it, or else an empty file?"""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                ours = b"geolab-" in (properties := archive.open(_PROPERTIES).read(10**5))
                return ours and _digest(archive) in properties
        content = path.read_bytes()
        return not content or content == sealed(content.rpartition(_COMMENT)[0])
    except (OSError, KeyError, RuntimeError, zipfile.BadZipFile):
        return False


def _digest(archive: zipfile.ZipFile) -> bytes:
    digest = sha256()
    for name in sorted(set(archive.namelist()) - {_PROPERTIES}):
        with archive.open(name) as part:
            while chunk := part.read(1 << 20):
                digest.update(chunk)
    return b"geolab-" + digest.hexdigest().encode()
