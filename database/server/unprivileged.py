"""Run as a script by root: becomes an unprivileged user, then runs a PostgreSQL program.

    python unprivileged.py UID GID PROGRAM [ARGUMENT...]

PostgreSQL will not run as root, and another user often cannot reach root's folders. So that no folder has to
be opened to everyone, on Linux the process keeps one capability: to pass through folders.
"""

import ctypes
import os
import sys

_PR_SET_SECUREBITS, _SECBIT_NO_SETUID_FIXUP = 28, 4
_PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE = 47, 2
_CAPABILITY_VERSION_3 = 0x20080522
# Containers usually lack the first, narrower one.
_CAP_DAC_READ_SEARCH, _CAP_DAC_OVERRIDE = 2, 1


def _become(uid: int, gid: int) -> None:
    os.setgroups([])
    os.setgid(gid)
    os.setuid(uid)


def _become_keeping_access(uid: int, gid: int) -> None:
    libc = ctypes.CDLL(None, use_errno=True)

    def prctl(*arguments: int) -> int:
        return libc.prctl(*(ctypes.c_ulong(a) for a in (*arguments, 0, 0, 0)[:5]))

    kept = prctl(_PR_SET_SECUREBITS, _SECBIT_NO_SETUID_FIXUP) == 0
    _become(uid, gid)
    if not kept:
        return
    header = (ctypes.c_uint32 * 2)(_CAPABILITY_VERSION_3, 0)
    for capability in (_CAP_DAC_READ_SEARCH, _CAP_DAC_OVERRIDE):
        sets = (ctypes.c_uint32 * 6)(*[1 << capability] * 3)
        if libc.capset(header, sets) == 0:
            prctl(_PR_CAP_AMBIENT, _PR_CAP_AMBIENT_RAISE, capability)
            return


if __name__ == "__main__":
    become = _become_keeping_access if sys.platform == "linux" else _become
    become(int(sys.argv[1]), int(sys.argv[2]))
    os.execv(sys.argv[3], sys.argv[3:])
