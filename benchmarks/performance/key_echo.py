"""From a key's message to its first audible sample at ALSA, through a private Speech Dispatcher.

It is an upper bound: ALSA's file device shows a short sound only when all of it has been written.
"""

import os
import select
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import click
import numpy as np

from benchmarks.material import print_table
from unitsel.speechd import setup

KEYS = "abcćdeęfghijklłmnoóprsśtuwyzżź0123456789"  # each once, so that no cache helps
AUDIBLE = 100  # of 32,768
RATES = {"unitsel": 24_000, "espeak-ng": 22_050}


def delay(client: socket.socket, tape: int, key: str, rate: int) -> float:
    """Milliseconds, with those that any silence before the sound would take to play."""
    start, silent = time.perf_counter(), 0
    client.sendall(f"CHAR {key}\r\n".encode())
    while select.select([tape], [], [], 30)[0]:
        arrival = time.perf_counter() - start
        samples = np.frombuffer(os.read(tape, 1 << 16), "<i2")
        if len(loud := np.flatnonzero(np.abs(samples) > AUDIBLE)):
            while select.select([tape], [], [], 0.25)[0]:
                os.read(tape, 1 << 16)
            return 1000 * (arrival + (silent + loud[0]) / rate)
        silent += len(samples)
    raise click.ClickException(f"no sound came for {key}")


@click.command(help=__doc__)
def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        os.environ.update(XDG_CONFIG_HOME=folder, XDG_DATA_HOME=f"{folder}/share")
        os.environ.update(XDG_RUNTIME_DIR=folder, ALSA_CONFIG_PATH=f"{folder}/alsa.conf")
        (home / "alsa.conf").write_text(
            f'pcm.tape {{ type file slave.pcm {{ type null }} file "{folder}/tape" }}'
        )
        (settings := home / "speech-dispatcher" / "speechd.conf").parent.mkdir()
        settings.write_text('AudioOutputMethod "alsa"\nAudioALSADevice "tape"\nDefaultVolume 100\n')
        setup.install([], "pl")
        os.mkfifo(home / "tape")
        tape = os.open(home / "tape", os.O_RDWR)
        command = ["speech-dispatcher", "-s", "-t", "0", "-c", "unix_socket", "-S", home / "socket"]
        with subprocess.Popen(command) as server, socket.socket(socket.AF_UNIX) as client:
            try:
                while client.connect_ex(str(home / "socket")):
                    time.sleep(0.1)
                rows = []
                for module, rate in RATES.items():
                    client.sendall(
                        f"SET self LANGUAGE pl\r\nSET self OUTPUT_MODULE {module}\r\n".encode()
                    )
                    delay(client, tape, "x", rate)
                    times = [delay(client, tape, key, rate) for key in KEYS]
                    rows.append(
                        [module, *(f"{t:.0f} ms" for t in np.percentile(times, [50, 95, 100]))]
                    )
            finally:
                server.terminate()
        print_table(["Module", "Median", "95th percentile", "Longest"], rows)


if __name__ == "__main__":
    main()
