"""What Linux knows about a running process."""

import time
from pathlib import Path


def cpu_ms(pid: int) -> float:
    """User and system time of all its threads."""
    # The clock id that clock_getcpuclockid(3) gives. /proc counts only in hundredths of a second.
    return time.clock_gettime((~pid << 3) | 2) * 1000


def resident_mb(pid: int) -> float:
    status = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in status if line.startswith("VmRSS")) / 1024
