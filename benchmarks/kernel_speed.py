"""Times the model's kernel beside PyTorch, on the same networks and batches, on one thread.

python benchmarks/kernel_speed.py
"""

import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

import torch
from torch.nn.functional import hardswish, mse_loss

JAVA = str(Path(__file__).resolve().parent / "java")
# Inputs, width and outputs of the models of pendulum and of a task with eight observations.
NETWORKS = [(5, 24, 4), (11, 32, 9)]
LANES = 256
BATCH = 128
TURNS = 3


def nanoseconds(work: Callable[[], object], repeats: int) -> float:
    """Returns the median time of one call."""
    times = []
    for _ in range(7):
        started = time.perf_counter_ns()
        for _ in range(repeats):
            work()
        times.append((time.perf_counter_ns() - started) / repeats)
    return statistics.median(times)


def theirs(inputs: int, width: int, outputs: int) -> tuple[float, float]:
    """Returns PyTorch's nanoseconds a sample, to run the network and to fit it."""
    layers = torch.nn.ModuleList(
        torch.nn.Linear(*sides)
        for sides in [(inputs, width), (width, width), (width + inputs, outputs)]
    )
    first, second, last = layers
    x, y = torch.randn(LANES, inputs), torch.randn(BATCH, outputs)
    optimizer = torch.optim.AdamW(layers.parameters(), lr=0.01, fused=True)

    def forward(rows: torch.Tensor) -> object:
        return last(torch.cat([hardswish(second(hardswish(first(rows)))), rows], 1))

    def fit() -> None:
        optimizer.zero_grad()
        mse_loss(forward(x[:BATCH]), y).backward()
        optimizer.step()

    fitting = nanoseconds(fit, 200) / BATCH
    with torch.inference_mode():
        return nanoseconds(lambda: forward(x), 1000) / LANES, fitting


def ours(inputs: int, width: int, outputs: int) -> tuple[float, float]:
    words = [JAVA, "--add-modules=jdk.incubator.vector", "-XX:LoopUnrollLimit=400"]
    words += ["org.covertune.benchmark.KernelBenchmark", str(inputs), str(width), str(outputs)]
    run, fit = subprocess.run(words, check=True, stdout=subprocess.PIPE).stdout.split()
    return float(run), float(fit)


def peak() -> float:
    """Returns the multiply-adds a nanosecond of a large product, which keeps a core busiest."""
    matrix = torch.randn(1024, 1024)
    return 1024**3 / nanoseconds(lambda: matrix @ matrix, 3)


def main() -> None:
    torch.set_num_threads(1)
    print("| Network | Running, ns | Times PyTorch | Share of peak | Fitting, ns | Times PyTorch |")
    print("|---|---|---|---|---|---|")
    for inputs, width, outputs in NETWORKS:
        products = inputs * width + width * width + (width + inputs) * outputs
        turns = []
        for _ in range(TURNS):
            run, fit = ours(inputs, width, outputs)
            other = theirs(inputs, width, outputs)
            turns.append((run, other[0] / run, products / run / peak(), fit, other[1] / fit))
        cells = [statistics.median(column) for column in zip(*turns, strict=True)]
        row = "| {}-{}-{}-{} | {:.0f} | {:.1f} | {:.0%} | {:.0f} | {:.1f} |"
        print(row.format(inputs, width, width, outputs, *cells), flush=True)


if __name__ == "__main__":
    main()
