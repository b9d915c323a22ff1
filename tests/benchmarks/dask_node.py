"""A Dask scheduler or worker on loopback: `dask_node.py SCHEDULER_FILE scheduler|worker`."""

import asyncio
import sys

from distributed import Scheduler, Worker

LOOPBACK = "127.0.0.1"


def stay_on_loopback(event, arguments):
    """Dask finds its own address by way of a public one unless it is told where to listen."""
    is_address = event in ("socket.connect", "socket.bind") and isinstance(arguments[1], tuple)
    if is_address and arguments[1][0] != LOOPBACK:
        raise RuntimeError(f"{event} to {arguments[1]}")


async def serve(scheduler_file, role):
    options = {"host": LOOPBACK, "port": 0, "scheduler_file": scheduler_file}
    options |= {"dashboard": False, "dashboard_address": f"{LOOPBACK}:0"}
    node = Scheduler(**options) if role == "scheduler" else Worker(nthreads=1, **options)
    async with node:
        await node.finished()


if __name__ == "__main__":
    sys.addaudithook(stay_on_loopback)
    asyncio.run(serve(*sys.argv[1:]))
