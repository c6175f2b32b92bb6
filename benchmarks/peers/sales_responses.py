"""The responses with sales by Dynare under Octave: resol and irf, the model already compiled."""

import shutil
import subprocess
import tempfile
from pathlib import Path

from sales_steady_state import steady_state
from timing import print_result


def main() -> None:
    shop = steady_state()
    script = f"dynare sales -DPSI={shop['psi']!r} -DDELTA={shop['delta']!r} nolog; sales_responses"
    with tempfile.TemporaryDirectory() as folder:
        for name in ("sales.mod", "sales_responses.m"):
            shutil.copy(Path(__file__).with_name(name), folder)
        command = ["octave", "--no-gui", "--no-history", "--quiet", "--eval", script]
        output = subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True)
    lines = [line.split() for line in output.stdout.splitlines() if line.startswith("result ")]
    results = {name: float(value) for _, name, value in lines}
    print_result(results.pop("seconds"), results)


if __name__ == "__main__":
    main()
