"""Start kernels by forking one process that has the large packages loaded. ``launcher`` is that process."""

import json
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

LAUNCHER = str(Path(__file__).with_name("launcher.py"))


class Template:
    """Starts with the first request, in that kernel's environment."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def fork(self, folder: str, arguments: list[str], environment: dict[str, str]) -> int:
        """The process id of a new kernel."""
        with self.lock:
            if self.process is None:
                self.channel, theirs = socket.socketpair()
                with theirs:
                    command = [sys.executable, LAUNCHER]
                    self.process = subprocess.Popen(
                        command, stdin=theirs.fileno(), env=environment, start_new_session=True
                    )
            with suppress(OSError, ValueError):
                self.channel.sendall(f"{json.dumps([folder, arguments])}\n".encode())
                return int(self.channel.recv(64))
        raise RuntimeError("The process that starts the kernels has ended. Its error is above.")

    def close(self) -> None:
        if self.process:
            self.channel.close()
            self.process.wait()


class Fork:
    """What Jupyter needs of a ``Popen``, for a process that is another's child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int) -> None:
        self.pid = pid

    def poll(self) -> int | None:
        try:
            os.kill(self.pid, 0)
        except OSError:
            return 0
        return None

    def wait(self) -> int | None:
        return self.poll()  # Jupyter has polled until it ended

    def send_signal(self, number: int) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    def kill(self) -> None:
        self.send_signal(signal.SIGKILL)

    def terminate(self) -> None:
        self.send_signal(signal.SIGTERM)


class Forked(LocalProvisioner):
    """Has its ``template`` start the kernel."""

    template: Template

    async def launch_kernel(self, cmd: list[str], **options: Any) -> KernelConnectionInfo:
        pid = self.template.fork(os.path.abspath(options["cwd"]), cmd[2:], options["env"])
        vars(self).update(process=Fork(pid), pid=pid, pgid=pid)
        return self.connection_info
