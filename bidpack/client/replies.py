"""Reading a reply of a service that may be a later release than this client."""

import re
from functools import reduce
from operator import getitem
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, from_json

Model = TypeVar("Model", bound=BaseModel)

_Path = tuple[int | str, ...]


def read_reply(content: bytes | str, model: type[Model]) -> Model:
    """Unknown keys are ignored. An unknown kind, such as a new payment rule, is kept as the text that came.

    Raises ValidationError for anything else that does not fit.
    """
    try:
        return model.model_validate_json(content, extra="ignore")
    except ValidationError as error:
        faults = error.errors()
        if not all(map(_is_unknown_kind, faults)):
            raise
    # pydantic cannot be told to let a Literal pass. So a known value stands in while the rest is checked.
    document = from_json(content)
    for fault in faults:
        *within, key = fault["loc"]
        reduce(getitem, within, document)[key] = _stand_in(fault)
    reply = model.model_validate(document, extra="ignore")
    for fault in faults:
        _put_back(reply, fault["loc"], fault["input"])
    return reply


def _is_unknown_kind(fault: ErrorDetails) -> bool:
    is_choice = fault["type"] == "literal_error" or fault["loc"][-1:] == ("tie_break",)
    return is_choice and isinstance(fault["input"], str)


def _stand_in(fault: ErrorDetails) -> str | None:
    first_choice = re.match("'(.*?)'", fault.get("ctx", {}).get("expected", ""))
    return first_choice[1] if first_choice else None


def _put_back(reply: BaseModel, path: _Path, kind: str) -> None:
    def members(part: Any) -> Any:
        return vars(part) if isinstance(part, BaseModel) else part

    *within, key = path
    members(reduce(lambda part, step: members(part)[step], within, reply))[key] = kind
