"""Uploading a program by FTP. Nothing here can load or start it."""

import ftplib
import io
import json
import re
from collections.abc import Mapping
from contextlib import closing, suppress
from dataclasses import dataclass
from pathlib import Path, PurePath
from urllib.parse import unquote, urlsplit

from beadpath_core.errors import InputError
from beadpath_core.system.files import read_bytes

_SECONDS = 30
_DRAFT = ".part"


@dataclass(frozen=True)
class Address:
    """Where a program goes."""

    host: str
    port: int
    user: str | None
    folder: str


def address_of(text: str) -> Address:
    """From HOST, HOST:PORT or ftp://USER@HOST:PORT/FOLDER. The text is never repeated."""
    try:
        url = urlsplit(text if "://" in text else f"ftp://{text}")
        if url.password is not None:
            raise InputError(
                "The address holds a password. Take it out, and set BEADPATH_FTP_PASSWORD or "
                "type it when asked."
            )
        if url.scheme == "ftp" and url.hostname and unquote(text).isprintable():
            return Address(
                url.hostname,
                url.port or 21,
                url.username and unquote(url.username),
                unquote(url.path),
            )
    except ValueError as error:
        if isinstance(error, InputError):
            raise
    raise InputError("The address should be HOST, HOST:PORT or ftp://USER@HOST:PORT/FOLDER.")


def program_in(path: Path) -> dict[str, bytes]:
    """One file, or the program that an output folder's report lists."""
    if not path.is_dir():
        return {path.name: read_bytes(path)}
    try:
        names = [
            PurePath(name).name for name in json.loads((path / "report.json").read_bytes())["files"]
        ]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"{path} has no report.json of Beadpath's. Name an output folder, or one file."
        ) from None
    if not names:
        raise InputError(f"{path} holds no program, since its plan has errors. See its report.")
    return {name: read_bytes(path / name) for name in names}


def send(files: Mapping[str, bytes], address: Address, user: str, password: str) -> str:
    """Upload under draft names, read all back, and only then rename. Returns the folder there."""
    if not (user + password + "".join(files)).isprintable():
        raise InputError("The user, the password or a file's name holds a line break. Take it out.")
    step, state = "Connecting", "Nothing was sent. Check the address, the user and the password."
    with closing(ftplib.FTP(timeout=_SECONDS)) as ftp:
        try:
            ftp.connect(address.host, address.port)
            step = "Logging in"
            ftp.login(user, password)
            step, state = "Opening the folder", "Nothing was sent. Check the folder and its rights."
            if address.folder not in ("", "/"):
                with suppress(ftplib.error_perm):
                    ftp.mkd(address.folder)
                ftp.cwd(address.folder)
            folder, present = ftp.pwd(), _listing(ftp)
            step, state = "The upload", "The program there is as it was. Send it again."
            _upload(ftp, files)
            step, state = (
                "Renaming",
                "The program there is incomplete: do not run it. Send it again.",
            )
            _replace(ftp, list(files), present)
        except ftplib.all_errors as error:
            cause = str(error).strip() or "the connection broke"
            cause = cause.replace(password, "***") if password else cause
            raise InputError(
                f"{step} failed at {address.host}:{address.port}: {cause.rstrip('.')}. {state}"
            ) from None
    return folder


def _listing(ftp: ftplib.FTP) -> list[str]:
    with suppress(ftplib.error_perm):  # which is how some servers answer for an empty folder
        return [name.rpartition("/")[2] for name in ftp.nlst()]
    return []


def _upload(ftp: ftplib.FTP, files: Mapping[str, bytes]) -> None:
    try:
        for name, data in files.items():
            ftp.storbinary(f"STOR {name}{_DRAFT}", io.BytesIO(data))
            ftp.retrbinary(f"RETR {name}{_DRAFT}", (copy := io.BytesIO()).write)
            if copy.getvalue() != data:
                raise ftplib.Error(f"{name} was read back changed")
    except BaseException:
        for name in files:
            with suppress(*ftplib.all_errors):
                ftp.delete(name + _DRAFT)
        raise


def _replace(ftp: ftplib.FTP, names: list[str], present: list[str]) -> None:
    """The main module goes first and comes last, so that no mix of old and new can be run."""
    stems = {PurePath(name).stem for name in names}
    main = min(stems, key=len)
    is_whole = len(names) > 1  # one file alone replaces only itself
    earlier = re.compile(rf"{re.escape(main)}(_\d{{3,}})?\.(modx?|pgf|src|dat)", re.IGNORECASE)
    for name in sorted(present, key=len):
        if name in names or (is_whole and earlier.fullmatch(name)):
            ftp.delete(name)
    for name in sorted(names, key=len, reverse=True):
        ftp.rename(name + _DRAFT, name)
