"""How long the smallest commands take, start to finish: python -m benchmarks.startup"""

import subprocess

from benchmarks.common import line, seconds

COMMANDS = {
    "--help": "exactcanon --help",
    "README": 'exactcanon example pbibd2 | exactcanon anatomy - "~ Block/Unit" "~ trt"',
}


def timed(command):
    return seconds(lambda: subprocess.run(command, shell=True, check=True, capture_output=True), 9)


if __name__ == "__main__":
    line("command", "seconds")
    for name, command in COMMANDS.items():
        line(name, timed(command))
