"""What a reader with one core waits for: each chapter, and each slider. It needs Linux."""

import io
import itertools
import os
import time
from contextlib import redirect_stdout
from pathlib import Path

import nbformat
from nbclient import NotebookClient

PEAK_MEMORY = "print(next(line.split()[1] for line in open('/proc/self/status') if 'VmHWM' in line))"


def chapters() -> None:
    print("| Chapter | Seconds (target 60) | MB (target 1000) |\n|---|---|---|")
    for path in sorted((Path(__file__).resolve().parents[1] / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(PEAK_MEMORY))
        client = NotebookClient(notebook, timeout=300)
        client.comm_open_handlers.clear()  # its stand-in for widgets can hang
        start = time.perf_counter()
        client.execute()
        megabytes = int(notebook.cells[-1].outputs[0].text) / 1024
        print(f"| {path.stem} | {time.perf_counter() - start:.0f} | {megabytes:.0f} |", flush=True)


def sliders() -> None:
    import matplotlib.pyplot as plt
    from IPython.core.pylabtools import print_figure

    from zmlib import explorers

    def encode() -> None:  # as Jupyter's inline backend does
        print_figure(plt.gcf(), "png", base64=True)
        plt.close("all")

    plt.switch_backend("agg")
    plt.show = encode
    print("\n| Widget | Slowest corner, seconds (target 0.5) |\n|---|---|")
    for name in explorers.__all__:
        if isinstance(explorer := getattr(explorers, name), explorers.Explorer):
            explorer.show()  # the chapter has drawn it once before a slider moves
            times = []
            for corner in itertools.product(
                *(
                    getattr(control, "options", None) or (control.least, control.most)
                    for control in explorer._controls.values()
                )
            ):
                start = time.perf_counter()
                with redirect_stdout(io.StringIO()):
                    explorer.show(**dict(zip(explorer._controls, corner)))
                times.append(time.perf_counter() - start)
            print(f"| {name} | {max(times):.2f} |", flush=True)


if __name__ == "__main__":
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})  # the kernels inherit this
    chapters()
    sliders()
