"""How long the smallest commands take, start to finish: python -m benchmarks.startup"""

import subprocess
import sysconfig
from pathlib import Path

from benchmarks.common import line, seconds

PROGRAM = Path(sysconfig.get_path("scripts"), "exactcanon")
COMMANDS = {
    "--help": f'"{PROGRAM}" --help',
    "README": f'"{PROGRAM}" example pbibd2 | "{PROGRAM}" anatomy - "~ Block/Unit" "~ trt"',
}


def timed(command):
    return seconds(lambda: subprocess.run(command, shell=True, check=True, capture_output=True), 9)


if __name__ == "__main__":
    line("command", "seconds")
    for name, command in COMMANDS.items():
        line(name, timed(command))
