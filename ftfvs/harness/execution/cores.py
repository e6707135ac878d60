"""Give each run a core of its own, among all the experiments on this machine."""

import errno
import os
import socket
from contextlib import suppress
from itertools import count

NAMESPACE = "ftfvs-core"


class CoreClaim:
    """A claim is a name in Linux's abstract socket namespace, which needs no file and ends with its holder.

    Nothing listens or connects. `rank` is the number of runs that had claimed the same core before.
    """

    def __init__(self) -> None:
        self.core = self.rank = 0
        self._socket: socket.socket | None = None

    def take(self, preferred: int | None) -> bool:
        """Claim a least used core, `preferred` if it is one. False where the system cannot pin."""
        self.release()
        if not hasattr(os, "sched_setaffinity"):
            return False
        with suppress(OSError):
            cores = sorted(os.sched_getaffinity(0), key=lambda core: core != preferred)
            return any(self._bind(core, rank) for rank in count() for core in cores)
        return False

    def improve(self) -> bool:
        """For a run that shares its core: whether it has now claimed one that has come free."""
        if self.rank:
            with suppress(OSError):
                cores = sorted(os.sched_getaffinity(0), key=lambda core: core != self.core)
                return any(self._bind(core, 0) for core in cores)
        return False

    def release(self) -> None:
        if self._socket is not None:
            self._socket.close()
        self._socket, self.rank = None, 0

    def _bind(self, core: int, rank: int) -> bool:
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0{NAMESPACE}-{core}-{rank}")
        except OSError as error:
            claim.close()
            if error.errno != errno.EADDRINUSE:
                raise
            return False
        self.release()
        self._socket, self.core, self.rank = claim, core, rank
        return True
