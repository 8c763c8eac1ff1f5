"""What a caller says that a column or a label holds, checked before any file is read."""

from data.errors import InputError
from data.reading.cells.labels import MEANINGS
from data.reading.cells.vocabulary import field_of
from data.reading.overrides import RATE_UNITS, ROLES
from data.reading.roles.exposures import QUALIFIERS, is_currency
from data.reading.roles.rates import tenor_in

LABEL_MEANINGS = tuple(dict.fromkeys(each for of_role in MEANINGS.values() for each in of_role))


def column_choice(role: str, header: str, written: str, form: str) -> tuple[str, str]:
    """Checks a caller's choice of a column, and returns its role and its header.

    A field goes by its own name or by any header for it, so "debt" is the total debt.

    For an error, `written` is the choice as the caller gave it, and `form` how it should look.
    """
    name, colon, rest = role.partition(":")
    name = name.strip().lower().replace("-", "_")
    field = name if name in ROLES else field_of(name)
    if field not in ROLES or not header.strip():
        raise InputError(f"{written} is not {form}.", f"FIELD is one of {', '.join(ROLES)}.")
    if colon:
        for qualifier in rest.split(","):
            if remedy := _remedy_for(field, qualifier, form):
                what = "neither a tenor nor a unit" if field == "rate" else "not understood"
                raise InputError(f"In {written}, {qualifier!r} is {what}.", remedy)
    return field + colon + rest, header


def _remedy_for(field: str, qualifier: str, form: str) -> str:
    """What to write after a field's colon, or "" if this qualifier can stand there."""
    known = QUALIFIERS.get(field, ())
    if field == "default_flag" or qualifier in known:
        return ""
    if field == "rate":
        if qualifier in RATE_UNITS or tenor_in(qualifier):
            return ""
        examples = (form.replace("FIELD", each) for each in ("rate:5Y", "rate:3M,bp"))
        return f"Write it as in {' or '.join(examples)}."
    if field == "exposure":
        return "" if is_currency(qualifier) else "Write a currency such as USD, or own."
    if known:
        return f"Write one of {', '.join(known)}."
    return f"Write {form.replace('FIELD', field)}."
