"""Writing a file so that it is whole or absent."""

import os
import secrets
from pathlib import Path

from exactcanon.errors import InputError


def write_whole(path: str | os.PathLike[str], data: str | bytes) -> None:
    """Write beside the target, then rename, so that a failure leaves any old file as it was."""
    payload = data.encode("utf-8", "backslashreplace") if isinstance(data, str) else data
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe
            Path(path).write_bytes(payload)
            return
        target = Path(os.path.realpath(path))
        partial = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with open(partial, "xb") as file:
                file.write(payload)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
