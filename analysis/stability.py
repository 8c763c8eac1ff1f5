"""Fitted parameters against the maturity that the fit assumes."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from data.issuers.snapshot import Snapshot
from data.settings import Settings

from .progress import Progress, no_progress
from .scoring.fitting import Request, fit_all

MATURITIES = tuple(float(years) for years in range(1, 16))


def parameters_by_maturity(
    snapshots: Sequence[Snapshot], settings: Settings, progress: Progress = no_progress
) -> pd.DataFrame:
    """Refits at each maturity, and returns a row for each fitted parameter.

    The maturity is in the column `horizon`. The `value` is NaN where there is no fit.
    """
    requests = [
        Request(snapshot, model_type, maturity)
        for snapshot in snapshots
        for model_type in settings.model_types
        for maturity in MATURITIES
    ]
    rows = []
    for request, fit in zip(requests, fit_all(requests, settings, progress), strict=True):
        for position, parameter in enumerate(fit.model_type.parameters()):
            value = fit.parameter_values[position] if fit.converged else np.nan
            identity = request.snapshot.issuer.name, fit.model_type.key, parameter.symbol
            rows.append((*identity, fit.maturity, value, fit.status, fit.message))
    columns = ["issuer", "model", "parameter", "horizon", "value", "status", "message"]
    return pd.DataFrame(rows, columns=columns)


def movement(parameters: pd.DataFrame) -> pd.DataFrame:
    """Sums up how far each parameter moves across the maturities.

    The columns are its first, last, lowest and highest value, and `range`, which is the highest
    over the lowest, less one.
    """
    values = parameters.groupby(["issuer", "model", "parameter"], sort=False)["value"]
    table = pd.DataFrame(
        {
            "first": values.first(skipna=False),
            "last": values.last(skipna=False),
            "lowest": values.min(),
            "highest": values.max(),
        }
    )
    return table.assign(range=table["highest"] / table["lowest"] - 1).reset_index()
