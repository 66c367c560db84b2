"""Does the main job with the installed docgram. Usage: try_wheel.py examples/paper.pdf"""

import subprocess
import sys

markdown = subprocess.run(
    [sys.executable, "-I", "-m", "docgram", "parse", sys.argv[1], "-f", "markdown"],
    check=True,
    stdout=subprocess.PIPE,
).stdout.decode()
for wanted in "# Counting the Cuts of a Page", r"\frac{n(n + 1)}{2}", "| One column | 10 | 55 |":
    if wanted not in markdown:
        sys.exit(f"the Markdown lacks {wanted}")
print("The installed docgram converts the paper.")
