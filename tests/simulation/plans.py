"""The simulation's invented tariffs: plain figures for the model, and a file for the ledger."""

from dataclasses import dataclass

# The same on every plan. Each is in a group of its own, and the first two have a condition.
PERCENT_OFF = {"dryer": 5, "power": 2}
YEN_OFF = {"paperless": 55}
DISCOUNTS = """
[facts]
dryer = { type = "yes_no" }
power = { type = "yes_no" }

[[discount]]
id = "dryer"
percent = 5
conditions = [{ fact = "dryer", is = "yes", loss = "retroactive" }]

[[discount]]
id = "power"
group = "bundle"
percent = 2
conditions = [{ fact = "power", is = "yes", loss = "retroactive" }]

[[discount]]
id = "paperless"
group = "payment"
yen = 55
"""
GROUPS = {"dryer": None, "power": "bundle", "paperless": "payment"}


@dataclass(frozen=True)
class Terms:
    """With `early_days`, a late price of 3%. Without, interest of 0.0274% a day."""

    due_days: int
    early_days: int | None = None
    grace_days: int = 0
    least_days_after_issue: int | None = None


TERMS = [
    Terms(50, early_days=30),
    Terms(50, early_days=20, least_days_after_issue=10),
    Terms(30),
    Terms(20, grace_days=10, least_days_after_issue=7),
    Terms(65),
]


@dataclass(frozen=True)
class Plan:
    id: str
    basic: int
    unit: int
    tax_included: bool
    terms: Terms

    def file(self):
        payment = [f"{key} = {days}" for key, days in vars(self.terms).items() if days]
        payment.append("late_percent = 3" if self.terms.early_days else "daily_interest = 0.000274")
        return "\n".join(
            [
                f'id = "{self.id}"',
                'name = "架空の料金"',
                'retailer = "Invented Gas"',
                "effective_from = 2015-01-01",
                f"tax = {{ included = {str(self.tax_included).lower()} }}",
                f"table = [{{ bands = [{{ basic = {self.basic}, unit = {self.unit} }}] }}]",
                f"payment = {{ {', '.join(payment)} }}",
                DISCOUNTS,
            ]
        )
