"""The roundings that a tariff can choose."""

from typing import Literal

from domain.amounts import Frozen

Way = Literal["down", "half_up", "up"]


class Roundings(Frozen):
    """How each figure is rounded. The defaults are those of most general terms."""

    charge: Way = "down"
    tax: Way = "down"
    flow: Literal["down", "none"] = "down"
    price_change: Literal["down", "half_up", "none"] = "down"
    # "sum" cuts the adjusted unit price. The others round the adjustment itself.
    adjustment: Literal["sum", "toward_zero", "half_up"] = "sum"

    def with_fuel_of(self, lender: "Roundings") -> "Roundings":
        """These, with the roundings of a borrowed fuel formula where they choose none."""
        usual = Roundings()
        names = [n for n in ("price_change", "adjustment") if getattr(self, n) == getattr(usual, n)]
        return self.model_copy(update={name: getattr(lender, name) for name in names})
