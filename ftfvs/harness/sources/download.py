"""One attempt to download a file and check its SHA-256."""

import hashlib
import sys
from http.client import HTTPException, InvalidURL
from pathlib import Path
from ssl import SSLError
from urllib.error import HTTPError, URLError
from urllib.parse import quote
from urllib.request import Request, urlopen

from tqdm import tqdm

from ftfvs.errors import InputError
from ftfvs.harness.sources import unpacking
from ftfvs.harness.sources.reference import DataSource, TransferError

SILENT_SECONDS = 30  # after which a server counts as gone
_BUSY = (408, 425, 429)


def download(source: DataSource, path: Path) -> None:
    request = Request(quote(source.address, safe="%/:=&?~#+!$,;'@()*[]"), headers={"User-Agent": "ftfvs"})
    state, received = hashlib.sha256(), 0
    try:
        with urlopen(request, timeout=SILENT_SECONDS) as response, open(path, "wb") as file:
            length = response.headers.get("Content-Length", "")
            total = int(length) if length.isdecimal() else None
            _check_size(total or 0)
            interval = 0.2 if sys.stderr.isatty() else 5
            with tqdm(
                desc=source.file_name, total=total, unit="B", unit_scale=True, mininterval=interval
            ) as bar:
                while block := response.read(2**16):
                    received += file.write(block)
                    _check_size(received)
                    state.update(block)
                    bar.update(len(block))
    except HTTPError as error:
        error.close()
        kind = TransferError if error.code >= 500 or error.code in _BUSY else InputError
        raise kind(f"the server answers {error.code} {error.reason}") from None
    except (InvalidURL, UnicodeError) as error:
        raise InputError(f"not a valid URL: {error}") from None
    except URLError as error:
        kind = InputError if request.type == "file" else TransferError
        raise kind(str(error.reason)) from None
    except (HTTPException, ConnectionError, TimeoutError, SSLError) as error:
        raise TransferError(f"the download was cut after {received:,} bytes ({error})") from None
    if total is not None and received < total:
        raise TransferError(f"the download was cut after {received:,} of {total:,} bytes")
    if state.hexdigest() != source.checksum:
        cause = f"its SHA-256 is {state.hexdigest()}, but the config gives {source.checksum}"
        if total is None:  # then a cut cannot be told from the end
            raise TransferError(f"{cause}; the download may have been cut, after {received:,} bytes")
        raise InputError(cause)


def _check_size(size: int) -> None:
    if size > unpacking.MOST_BYTES:
        raise InputError(f"it is too large: the limit is {unpacking.MOST_BYTES / 2**30:g} GiB")
