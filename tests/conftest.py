import os

import numpy as np
import pytest
from hypothesis import settings

os.environ["MPLBACKEND"] = "agg"

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


@pytest.fixture
def shown(monkeypatch):
    """The pixels of each figure that is shown."""
    import matplotlib.pyplot as plt

    pictures = []

    def show():
        for figure in map(plt.figure, plt.get_fignums()):
            figure.canvas.draw()
            pictures.append(np.array(figure.canvas.buffer_rgba()))
        plt.close("all")

    monkeypatch.setattr(plt, "show", show)
    yield pictures
    plt.close("all")
