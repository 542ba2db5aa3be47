"""Times two programs in turns, so that both meet the same noise. Arguments: the empty program, then the other."""
import statistics
import subprocess
import sys
import time

ROUNDS = 60


def milliseconds(program: str) -> float:
    start = time.perf_counter()
    subprocess.run([program], stdout=subprocess.DEVNULL, check=True)
    return 1000 * (time.perf_counter() - start)


empty, solving = zip(*[[milliseconds(program) for program in sys.argv[1:3]] for _ in range(ROUNDS)])
print(f"{'Cold start, ms':22}{'DslOpt':>10}{'empty':>10}{'ratio':>10}")
for name, pick in [("least", min), ("median", statistics.median)]:
    print(f"{name:22}{pick(solving):10.1f}{pick(empty):10.1f}{pick(solving) / pick(empty):10.2f}")
