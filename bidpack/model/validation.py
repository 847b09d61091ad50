"""pydantic's faults, as bidpack reports them."""

from pydantic import ValidationError

from bidpack.model.errors import InputError, Problem


def as_input_error(error: ValidationError, expected: str, file: str = "") -> InputError:
    """`expected` is what the document should have been, such as "a result"."""
    return InputError(
        Problem(file + "".join(f"/{step}" for step in fault["loc"]), f"not {expected}: {fault['msg']}")
        for fault in error.errors()
    )
