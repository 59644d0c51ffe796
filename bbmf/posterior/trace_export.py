"""Write traces as the NetCDF file that ArviZ opens."""

import io
from pathlib import Path

import h5netcdf
import pandas as pd

from bbmf.posterior.diagnostics import thinning


def write_traces(traces: pd.DataFrame, path: Path) -> None:
    """The group `posterior` holds the very draws that the diagnostics were computed from."""
    chains = traces["chain"].unique()
    step = thinning(len(traces) // len(chains))
    grids = {
        name: values.to_numpy().reshape(len(chains), -1)[:, ::step]
        for name, values in traces.items()
    }
    del grids["chain"]
    sweeps = grids.pop("sweep")[0]
    # Built in memory, since HDF5 copes badly with a full disk.
    content = io.BytesIO()
    with h5netcdf.File(content, "w") as file:
        posterior = file.create_group("posterior")
        posterior.dimensions = {"chain": len(chains), "draw": len(sweeps)}
        posterior.create_variable("chain", ("chain",), data=chains)
        posterior.create_variable("draw", ("draw",), data=sweeps)
        for name, grid in grids.items():
            posterior.create_variable(name, ("chain", "draw"), data=grid)
    path.write_bytes(content.getvalue())
