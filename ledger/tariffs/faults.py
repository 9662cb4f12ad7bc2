"""What is wrong with a tariff file, key by key, in the words of its author."""

from pydantic import BaseModel, ValidationError

from domain.amounts import Frozen
from domain.messages import Message, phrase
from ledger.files.toml_faults import describe

_HINTS = {
    ("tax.rate", "less_than"): phrase("Write 10% as 0.10."),
    ("payment.daily_interest", "less_than"): phrase("Write 0.0274% as 0.000274."),
    **{
        (key, "tuple_type"): phrase("Head each one with [[{key}]].", key=key)
        for key in ("table", "discount", "condition", "fee")
    },
}


def tariff_faults(error: ValidationError) -> list[Message]:
    """One message for each key at fault."""
    return describe(error, _known_keys(Frozen), _HINTS)


def _known_keys(base: type[BaseModel]) -> set[str]:
    keys = {field.alias or name for name, field in base.model_fields.items()}
    models = (m for m in base.__subclasses__() if m.__module__.startswith("domain.tariff"))
    return keys.union(*map(_known_keys, models))
