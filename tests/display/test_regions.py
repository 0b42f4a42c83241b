import numpy as np
import pandas as pd

from lifelib import display


def test_each_point_lies_in_the_region_of_its_kind_and_in_no_other():
    grid = [(a, b) for a in np.geomspace(0.01, 100, 9) for b in np.linspace(0.25, 1.75, 6)]
    points = pd.DataFrame(grid, columns=["a", "b"])
    points["shape"] = np.where(points.b < 1, "falls", "rises")
    points.loc[27, "shape"] = "lone"
    axes = display.region_map({"": points}, "a", "b", "shape").axes[0]
    assert not axes.lines and axes.get_xscale() == "log"
    regions = dict(zip(points["shape"].unique(), axes.collections, strict=True))

    def kinds_at(*place):
        return [k for k, region in regions.items() if region.get_paths()[0].contains_point(place)]

    for point in points.query("0.02 < a < 90 and 0.3 < b < 1.7").itertuples():
        assert kinds_at(point.a, point.b) == [point.shape]
    assert (kinds_at(0.02, 0.98), kinds_at(0.02, 1.02)) == (["falls"], ["rises"])
