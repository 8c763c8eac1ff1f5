"""How a detail of an issuer is declared, once, on its field of `Issuer`."""

from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True)
class Detail:
    """The description of one field of `Issuer` that a file can give and the analyst can edit.

    `title` heads its column in a file, in the template and in the Issuers table. Other spellings of
    that header go in data/reading/knowledge/headers.toml, under the field's name.

    A detail that `is_money` is an amount, or says what amounts are in, and is converted on import.
    One with `examples` appears in the template. An edit is refused if another user has just changed
    one of the fields in `rests_on`.
    """

    title: str
    kind: Literal["text", "number", "date", "unit"] = "text"
    help: str = ""
    examples: tuple[Any, ...] = ()
    is_money: bool = False
    rests_on: tuple[str, ...] = ()


def detail(default: Any, title: str, *args: Any, **options: Any) -> Any:
    """Declares a dataclass field with this default, and attaches its `Detail`."""
    return field(default=default, metadata={"detail": Detail(title, *args, **options)})
