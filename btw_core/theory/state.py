"""What every model returns, and the limits on μ that they share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from btw_core._arrays import Floats
from btw_core.control import Control
from btw_core.errors import InputError, NoStationaryStateError
from btw_core.measures.tabular import Columns, Tabular, by_column
from btw_core.parameters import OF

from .law import CascadeLaw


@dataclass(frozen=True, eq=False)
class State(Tabular):
    """The stationary state that a model predicts, as returned by `solve`.

    Only the mechanistic and exact models give `force`, `psi` and `phi`.

    Attributes
    ----------
    model : str
        The name of the model.
    epsilon : float
        ε, the chance that a moving grain is lost.
    mu : float
        μ, the chance that a drop starts a cascade.
    quantities : tuple of str
        The names that `law` accepts for this model.
    force : float or None
        The force that holds this μ. It is 0 without control, and infinite at μ = 1.
    phi22 : float or None
        The chance that a neighbour of a full node is full. It is `None` for the ansatz.
    psi : ndarray or None
        `psi[i]` is the share of nodes that hold i grains.
    phi : ndarray or None
        `phi[i, j]` is the chance that a neighbour of a node with i grains holds j.

    Examples
    --------
    >>> from btw_core import solve
    >>> state = solve(0.05, model="exact")
    >>> state.psi.round(3).tolist()
    [0.114, 0.357, 0.53]
    >>> state.quantities
    ('size', 'area', 'excess')
    """

    model: str
    epsilon: float
    mu: float
    quantities: tuple[str, ...]
    _law: Callable[[str], CascadeLaw] = field(repr=False)
    force: float | None = None
    phi22: float | None = None
    psi: Floats | None = None
    phi: Floats | None = None

    def law(self, of: str = "size") -> CascadeLaw:
        """Return the distribution of one measure of a cascade, over all drops.

        Parameters
        ----------
        of : str, optional
            `"size"` (the number of topplings), `"area"` (the number of nodes that topple) or
            `"excess"` (size − area).

        Returns
        -------
        CascadeLaw
            The distribution, in which a quiet drop counts as 0.

        Raises
        ------
        InputError
            If `of` is not one of this state's `quantities`.
        """
        if OF.parse(of) not in self.quantities:
            offered = " and ".join(self.quantities)
            raise InputError(f"The {self.model} model gives the law of {offered}, not of {of}.")
        return self._law(of)

    def _columns(self) -> Columns:
        """One row: `model`, `epsilon`, `mu`, `force`, `phi22`, `psi0`…, and each law's mean."""
        row = {name: getattr(self, name) for name in ("model", "epsilon", "mu", "force", "phi22")}
        row |= {f"psi{i}": own for i, own in enumerate(() if self.psi is None else self.psi)}
        return by_column(row | {f"mean_{of}": self.law(of).mean for of in self.quantities})


def required_mu(model: str, control: Control) -> float:
    """The control's fixed μ, which a model without ψ₂ needs because it cannot derive one."""
    if control.mu is None:
        raise InputError(f"The {model} model has no ψ₂ to derive μ from, so μ must be given.")
    return control.mu


def regular_mean_size(epsilon: float) -> float:
    """The topplings a drop at which sand balances on a 3-regular graph, under any control."""
    return 1 / (3 * epsilon)


def draining_mu(epsilon: float) -> float:
    """From this μ up, even cascades of size 1 shed sand as fast as it arrives."""
    return regular_mean_size(epsilon)


def check_holdable(epsilon: float, mu: float, filling_mu: float = 0.0) -> None:
    """Refuse a μ at which sand cannot balance."""
    if mu >= draining_mu(epsilon):
        raise NoStationaryStateError(
            f"No stationary state exists: at ε = {epsilon:g} the pile drains unless μ is below "
            f"1/(3ε) = {draining_mu(epsilon):.6g}, and μ is {mu:g}."
        )
    if mu <= filling_mu:
        raise NoStationaryStateError(
            f"No stationary state exists: at ε = {epsilon:g} the pile fills unless μ is above "
            f"{filling_mu:.6g}, and μ is {mu:g}."
        )
